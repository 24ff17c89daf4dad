//! Thins the drawn pairs down to as many as can be compared in full. A stratum is the pairs whose probes
//! agree on the same number of slots.

use fastrand::Rng;

use super::collisions::Draw;
use super::source::PROBE_SLOTS;

/// The recall rests on the strata that may hold pairs above the threshold, so they get more of the sample.
const FAVOUR: f64 = 4.0;
/// Over two standard errors of a probe's estimate.
const PROBE_MARGIN: f64 = 0.13;

pub type PerStratum<T> = [T; PROBE_SLOTS + 1];

impl Draw {
    pub fn stratum(&self) -> usize {
        self.agreement.count_ones() as usize
    }
}

/// The pairs of the corpus in each stratum.
pub fn sizes(draws: &[Draw]) -> PerStratum<f64> {
    let mut sizes = [0.0; PROBE_SLOTS + 1];
    draws.iter().for_each(|draw| sizes[draw.stratum()] += draw.weight);
    sizes
}

/// Keeps at most `most` pairs, spread evenly over the strata, by priority sampling (Duffield, Lund and
/// Thorup, 2007). Each stratum that keeps a pair keeps its whole weight.
pub fn thin(draws: Vec<Draw>, most: usize, threshold: f64, random: &mut Rng) -> Vec<Draw> {
    if draws.len() <= most {
        return draws;
    }
    let before = sizes(&draws);
    let worth = |draw: &Draw| {
        let is_favoured = draw.stratum() as f64 / PROBE_SLOTS as f64 >= threshold - PROBE_MARGIN;
        (if is_favoured { FAVOUR } else { 1.0 }) / before[draw.stratum()]
    };
    let rank = |draw: Draw| (draw.weight * worth(&draw) / (1.0 - random.f64()), draw);
    let mut ranked: Vec<_> = draws.into_iter().map(rank).collect();
    let (kept, &mut (cutoff, _), _) = ranked.select_nth_unstable_by(most, |a, b| b.0.total_cmp(&a.0));
    let reweigh = |&(_, draw): &(f64, Draw)| Draw { weight: draw.weight.max(cutoff / worth(&draw)), ..draw };
    let mut kept: Vec<_> = kept.iter().map(reweigh).collect();
    kept.sort_unstable_by_key(|draw| draw.documents);
    let after = sizes(&kept);
    kept.iter_mut().for_each(|draw| draw.weight *= before[draw.stratum()] / after[draw.stratum()]);
    kept
}
