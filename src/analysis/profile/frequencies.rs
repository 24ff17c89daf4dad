//! The distinct and the frequent items of one kind: words, or shingles.
//!
//! The sketches know only hashes. An item is spelled out once its count reaches a floor that rises with
//! the corpus, so few ever are, and the text is at hand because the item has just occurred.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Count;
use super::batches::Split;
use super::lane::{LANE_COUNTERS, LANES, Lane, Sighting, lane_of};
use super::phrases::{Neighbours, Piece};
use super::spelling::{Speller, Spelling};
use crate::text::Shingling;
use crate::{Result, Unit};

/// In a small corpus the floor rises by one with so many items, up to `EARLY_FLOOR`. Otherwise the start
/// of every corpus would be spelled out whole.
const ITEMS_PER_EARLY_STEP: u64 = 1 << 15;
const EARLY_FLOOR: u64 = 4;

#[derive(Clone, Copy)]
pub enum Kind {
    Words,
    Shingles(Shingling),
}

pub struct Frequencies {
    kind: Kind,
    lanes: Vec<Lane>,
    pub total: u64,
    is_second_pass: bool,
    named: FxHashMap<u64, (Spelling, Neighbours)>,
    /// How many were left when those under the floor were last dropped.
    named_after_pruning: usize,
    /// For each share of a batch, its sightings by lane. Kept to spare the allocator.
    sorted: Vec<[Vec<Sighting>; LANES]>,
}

impl Frequencies {
    pub fn new(kind: Kind, has_two_passes: bool) -> Result<Self> {
        Ok(Self {
            kind,
            lanes: (0..LANES).map(|_| Lane::new(has_two_passes)).collect::<Result<_>>()?,
            total: 0,
            is_second_pass: false,
            named: FxHashMap::default(),
            named_after_pruning: 0,
            sorted: (0..rayon::current_num_threads()).map(|_| [const { Vec::new() }; LANES]).collect(),
        })
    }

    pub fn begin_second_pass(&mut self) {
        self.lanes.iter_mut().for_each(Lane::begin_second_pass);
        self.is_second_pass = true;
    }

    pub fn add(&mut self, batch: &[Split]) {
        self.sort_into_lanes(batch);
        if !self.is_second_pass {
            self.total += self.sorted.iter().flatten().map(|sightings| sightings.len() as u64).sum::<u64>();
        }
        let (floor, sorted) = (self.floor(), &self.sorted);
        let count = |(number, lane): (usize, &mut Lane)| {
            let mut samples = Vec::new();
            sorted.iter().for_each(|share| lane.add(&share[number], floor, &mut samples));
            samples
        };
        let mut samples: Vec<_> = self.lanes.par_iter_mut().enumerate().flat_map_iter(count).collect();
        samples.sort_unstable_by_key(|sample| (sample.document, sample.position));
        for samples in samples.chunk_by(|one, next| one.document == next.document) {
            self.name(&batch[samples[0].document as usize], samples);
        }
        if self.named.len() > 2 * self.named_after_pruning {
            self.named.retain(|&item, _| self.lanes[lane_of(item)].count(item) >= floor);
            self.named_after_pruning = self.named.len();
        }
    }

    /// Read share after share, each lane has its items in the order of the batch.
    fn sort_into_lanes(&mut self, batch: &[Split]) {
        let (kind, share_length) = (self.kind, batch.len().div_ceil(self.sorted.len()));
        self.sorted.par_iter_mut().enumerate().for_each(|(share, lanes)| {
            lanes.iter_mut().for_each(Vec::clear);
            for (split, document) in batch.iter().zip(0..).skip(share * share_length).take(share_length) {
                let push =
                    |(item, position)| lanes[lane_of(item)].push(Sighting { item, document, position });
                match kind {
                    Kind::Words => split.words.iter().map(|word| word.hash).zip(0..).for_each(push),
                    Kind::Shingles(_) => split.shingles.iter().copied().zip(0..).for_each(push),
                }
            }
        });
    }

    fn name(&mut self, split: &Split, samples: &[Sighting]) {
        let shingling = match self.kind {
            Kind::Words => Shingling { unit: Unit::Word, size: 1 },
            Kind::Shingles(shingling) => shingling,
        };
        let speller = std::cell::LazyCell::new(|| Speller::new(split, shingling));
        for sample in samples {
            let position = sample.position as usize;
            let entry = self.named.entry(sample.item);
            let (_, neighbours) = entry.or_insert_with(|| (speller.spell(position), Neighbours::default()));
            // The items of a set have no order.
            if matches!(self.kind, Kind::Shingles(_)) && shingling.unit != Unit::Set {
                neighbours.observe(&split.shingles, position);
            }
        }
    }

    /// The count from which an item is listed: a power of two, and never above `εN` in a large corpus.
    fn floor(&self) -> u64 {
        let early = (self.total / ITEMS_PER_EARLY_STEP).clamp(1, EARLY_FLOOR);
        1 << early.max(self.total / (LANES * LANE_COUNTERS) as u64).ilog2()
    }

    pub fn distinct(&self) -> u64 {
        (self.lanes.iter().map(|lane| lane.distinct.estimate()).sum::<f64>().round() as u64).min(self.total)
    }

    pub fn distinct_error(&self) -> f64 {
        self.lanes[0].distinct.error() / (LANES as f64).sqrt()
    }

    /// Every item that occurs more often is among the `frequent` ones.
    pub fn bound(&self) -> u64 {
        self.lanes.iter().map(|lane| lane.bound(self.floor())).max().unwrap_or(0)
    }

    /// Most frequent first.
    pub fn frequent(&self) -> Vec<Piece<'_>> {
        let floor = self.floor();
        let listed = self.lanes.iter().flat_map(Lane::items).filter(|counted| counted.at_least >= floor);
        let piece = |counted: crate::sketch::Counted| {
            let (spelling, neighbours) = &self.named[&counted.item];
            Piece { counted, spelling, neighbours }
        };
        let mut pieces: Vec<_> = listed.map(piece).collect();
        pieces
            .sort_by_key(|piece| (Reverse(piece.counted.at_least), &piece.spelling.text, piece.counted.item));
        pieces
    }
}

pub fn counts(pieces: &[Piece<'_>], top: usize) -> Vec<Count> {
    let count = |Piece { counted, spelling, .. }: &Piece<'_>| Count {
        text: spelling.text.clone(),
        count: counted.at_least,
        at_least: counted.at_least,
        at_most: counted.at_most,
    };
    pieces.iter().take(top).map(count).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::Document;

    /// The late word stays under the floor for as long as possible, and the early one falls under it.
    #[test]
    fn nothing_above_the_bound_is_missed_and_counts_lie_within_their_range() {
        let mut random = fastrand::Rng::with_seed(11);
        let mut texts: Vec<String> = (0..60)
            .map(|_| (0..25_000).map(|_| format!("w{} ", 3e6f64.powf(random.f64()) as u64)).collect())
            .collect();
        texts[0] += "early early early ";
        texts[59] += &"late ".repeat(40);
        let mut truth = HashMap::new();
        texts
            .iter()
            .flat_map(|text| text.split_whitespace())
            .for_each(|word| *truth.entry(word).or_insert(0) += 1);
        let shingling = Shingling { unit: Unit::Word, size: 1 };
        let splits: Vec<_> =
            texts.iter().map(|text| Split::new(Document::new("", text), shingling)).collect();
        for is_exact in [false, true] {
            let mut words = Frequencies::new(Kind::Words, is_exact).unwrap();
            splits.chunks(3).for_each(|batch| words.add(batch));
            if is_exact {
                words.begin_second_pass();
                splits.chunks(7).for_each(|batch| words.add(batch));
            }
            let mut unlisted = truth.clone();
            for listed in counts(&words.frequent(), usize::MAX) {
                assert!(
                    (listed.at_least..=listed.at_most).contains(&unlisted.remove(&*listed.text).unwrap())
                );
                assert!(listed.at_most - listed.at_least <= if is_exact { 0 } else { words.bound() });
            }
            assert!(words.bound() < 40 && unlisted.values().all(|&count| count <= words.bound()));
            assert!(
                (words.distinct() as f64 / truth.len() as f64 - 1.0).abs() < 3.0 * words.distinct_error()
            );
        }
    }
}
