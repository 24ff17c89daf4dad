//! The sketches of the items whose hashes start with the same bits. Lanes share no item, so they run in
//! parallel without locks or merging, and each one's table fits a core's own cache.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::sketch::{Counted, FrequentItems, HyperLogLog, LossyCounter};

pub const LANES: usize = 64;
/// Lossy counting's `1/ε` and Karp's counters, in each lane.
pub const LANE_COUNTERS: usize = 4096;
/// With 64 lanes, a standard error of 0.2%.
const PRECISION: u32 = 12;

/// An occurrence: the item's hash, its document within the batch, and its position there.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub item: u64,
    pub document: u32,
    pub position: u32,
}

pub fn lane_of(item: u64) -> usize {
    (item >> (u64::BITS - LANES.ilog2())) as usize
}

pub struct Lane {
    pub distinct: HyperLogLog,
    counter: Counter,
}

enum Counter {
    Lossy(LossyCounter),
    /// The first of two passes.
    Candidates(FrequentItems),
    /// The second. Other items occur at most `bound` times.
    Exact {
        counts: FxHashMap<u64, u64>,
        bound: u64,
    },
}

impl Lane {
    pub fn new(has_two_passes: bool) -> Result<Self> {
        let counter = if has_two_passes {
            Counter::Candidates(FrequentItems::new(LANE_COUNTERS)?)
        } else {
            Counter::Lossy(LossyCounter::new(1.0 / LANE_COUNTERS as f64)?)
        };
        Ok(Self { distinct: HyperLogLog::new(PRECISION)?, counter })
    }

    pub fn begin_second_pass(&mut self) {
        if let Counter::Candidates(candidates) = &self.counter {
            let counts = candidates.items().iter().map(|candidate| (candidate.item, 0)).collect();
            self.counter = Counter::Exact { counts, bound: candidates.error_bound() };
        }
    }

    /// Counts the sightings, and adds a few of each item that is counted `floor` times or more to
    /// `samples`. `floor` is a power of two, and the sighting that reaches it is always one of them.
    pub fn add(&mut self, sightings: &[Sighting], floor: u64, samples: &mut Vec<Sighting>) {
        // Four for each doubling of the count.
        let is_sampled = |count: u64| (count >= floor) & (count.wrapping_shr(count.trailing_zeros()) < 8);
        match &mut self.counter {
            Counter::Lossy(counter) => {
                for sighting in sightings {
                    self.distinct.insert(sighting.item);
                    if is_sampled(counter.insert(sighting.item)) {
                        samples.push(*sighting);
                    }
                }
            }
            Counter::Candidates(candidates) => {
                self.distinct.extend(sightings.iter().map(|sighting| sighting.item));
                candidates.extend(sightings.iter().map(|sighting| sighting.item));
            }
            Counter::Exact { counts, .. } => {
                for sighting in sightings {
                    let Some(count) = counts.get_mut(&sighting.item) else { continue };
                    *count += 1;
                    if is_sampled(*count) {
                        samples.push(*sighting);
                    }
                }
            }
        }
    }

    pub fn count(&self, item: u64) -> u64 {
        match &self.counter {
            Counter::Lossy(counter) => counter.count(item),
            Counter::Candidates(_) => 0,
            Counter::Exact { counts, .. } => counts.get(&item).copied().unwrap_or(0),
        }
    }

    pub fn items(&self) -> Vec<Counted> {
        match &self.counter {
            Counter::Lossy(counter) => counter.items(),
            Counter::Candidates(candidates) => candidates.items(),
            Counter::Exact { counts, .. } => counts
                .iter()
                .map(|(&item, &count)| Counted { item, at_least: count, at_most: count })
                .collect(),
        }
    }

    /// The most that an item can occur without being counted `floor` times.
    pub fn bound(&self, floor: u64) -> u64 {
        match &self.counter {
            Counter::Lossy(counter) => counter.error_bound() + floor - 1,
            Counter::Candidates(candidates) => candidates.error_bound() + floor - 1,
            Counter::Exact { bound, .. } => (floor - 1).max(*bound),
        }
    }
}
