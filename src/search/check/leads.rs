//! Which indexed documents are worth aligning with an essay, and in which order.

use std::ops::Range;

use crate::Result;
use crate::align::united;
use crate::monitor::Monitor;
use crate::store::{Kind, Number, PASSAGE_SHINGLE_WORDS, PASSAGE_STRIDE_WORDS, View};
use crate::text::shingle_hashes;

/// Hits further apart than this in the essay are not of one passage.
const CLUSTER_GAP_WORDS: usize = 40;
/// The vote of a phrase that only one document has. One that more have gets less, by their logarithm.
const UNIQUE_PHRASE_VOTE: f64 = 6.0;
/// A phrase whose list of holders was cut off is a stock phrase, or from a text with very many copies.
const COMMON_PHRASE_VOTE: f64 = 0.5;
/// What hits elsewhere in the essay add. Chance scatters them, but so does a summary.
const SCATTERED_VOTE_SHARE: f64 = 0.1;
/// A source is aligned with the essay up to so far from its hits, which spares most of a book.
const REACH_WORDS: usize = 1000;

/// A document that shares phrases with the essay.
pub struct Lead {
    pub number: Number,
    /// Where in the essay those phrases start, ascending.
    pub positions: Vec<usize>,
    /// The longest run of the essay's words that the hits leave room for it to have unchanged.
    pub possible_run_words: usize,
    votes: f64,
}

pub struct Leads {
    /// The most promising first.
    pub leads: Vec<Lead>,
    /// Some phrase has more holders than were looked at.
    pub is_cut: bool,
}

struct Hit {
    number: Number,
    position: u32,
    vote: f32,
}

impl Leads {
    /// Looks up every phrase within `regions` of the essay's `words`.
    pub fn find(
        view: &View,
        words: &[u64],
        regions: &[Range<usize>],
        most_holders: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut phrases: Vec<(u64, usize)> = Vec::new();
        for region in regions {
            phrases.extend(
                shingle_hashes(&words[region.clone()], PASSAGE_SHINGLE_WORDS).into_iter().zip(region.start..),
            );
        }
        // In this order a phrase is looked up once, and the index is read from front to back.
        phrases.sort_unstable();
        let (mut hits, mut is_cut) = (Vec::new(), false);
        for repeats in phrases.chunk_by(|a, b| a.0 == b.0) {
            monitor.check_cancelled()?;
            let holders = view.holders(Kind::Passages, repeats[0].0, most_holders)?;
            is_cut |= holders.len() > most_holders;
            let vote = match holders.len() {
                count if count > most_holders => COMMON_PHRASE_VOTE,
                count => (UNIQUE_PHRASE_VOTE - (count as f64).ln()).max(COMMON_PHRASE_VOTE),
            } as f32;
            for position in spread(repeats.iter().map(|&(_, position)| position)) {
                hits.extend(holders.iter().map(|&number| Hit { number, position: position as u32, vote }));
            }
        }
        hits.sort_unstable_by_key(|hit| (hit.number, hit.position));
        let mut leads: Vec<_> = hits.chunk_by(|a, b| a.number == b.number).map(Lead::new).collect();
        leads.sort_by(|a, b| b.votes.total_cmp(&a.votes));
        Ok(Self { leads, is_cut })
    }
}

/// The first few places of a repeated phrase, and then enough to bring the others within reach.
fn spread(positions: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    const FIRST_PLACES: usize = 4;
    let (mut taken, mut last) = (0, 0);
    positions.filter(move |&position| {
        let is_taken = taken < FIRST_PLACES || position - last >= REACH_WORDS / 2;
        if is_taken {
            (taken, last) = (taken + 1, position);
        }
        is_taken
    })
}

impl Lead {
    fn new(hits: &[Hit]) -> Self {
        let votes_of = |hits: &[Hit]| hits.iter().map(|hit| f64::from(hit.vote)).sum::<f64>();
        let clusters = hits.chunk_by(|a, b| (b.position - a.position) as usize <= CLUSTER_GAP_WORDS);
        let best = clusters.map(votes_of).fold(0.0, f64::max);
        let positions: Vec<_> = hits.iter().map(|hit| hit.position as usize).collect();
        Self {
            number: hits[0].number,
            // Short of one more hit on either side.
            possible_run_words: (most_hits_in_step(&positions) + 1) * PASSAGE_STRIDE_WORDS
                + PASSAGE_SHINGLE_WORDS
                - 2,
            positions,
            votes: best + SCATTERED_VOTE_SHARE * (votes_of(hits) - best),
        }
    }

    /// The parts of `regions` that are within reach of a hit.
    pub fn reach(&self, regions: &[Range<usize>]) -> Vec<Range<usize>> {
        let near = united(self.positions.iter().map(|at| at.saturating_sub(REACH_WORDS)..at + REACH_WORDS));
        let within = |near: Range<usize>| {
            let first = regions.partition_point(|region| region.end <= near.start);
            let meeting = regions[first..].iter().take_while(move |region| region.start < near.end);
            meeting.map(move |region| region.start.max(near.start)..region.end.min(near.end))
        };
        near.into_iter().flat_map(within).collect()
    }
}

/// The longest series of hits at the stride of the index, such as an unchanged run leaves.
fn most_hits_in_step(positions: &[usize]) -> usize {
    let mut series = [(0, 0); PASSAGE_STRIDE_WORDS];
    let lengths = positions.iter().map(|&position| {
        let (expected, length) = &mut series[position % PASSAGE_STRIDE_WORDS];
        *length = if position == *expected { *length + 1 } else { 1 };
        *expected = position + PASSAGE_STRIDE_WORDS;
        *length
    });
    lengths.max().unwrap_or(0)
}
