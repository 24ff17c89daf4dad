//! Text to words with their offsets, and words to shingles. `docs/words.md` states the rules, and any
//! change to them changes the index format.
//!
//! [`plain`] defines a word. [`split`] finds the same words fast in ASCII, and [`unicode`] in the rest.

pub(crate) mod cpu;
mod disguise;
mod edges;
mod folding;
mod hash;
mod look_alikes;
mod plain;
mod set;
mod shingles;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod unicode;

use std::ops::Range;

use cpu::Cpu;
pub use disguise::{Disguise, DisguiseKind, disguises};
use edges::Run;
pub use folding::{fold, is_unspaced};
use hash::Folded;
pub use hash::hash_word;
pub(crate) use hash::{hash_bytes, mix};
pub use plain::plain_words;
pub use set::{Overlap, ShingleSet};
pub use shingles::{Shingling, Unit, shingle_hashes};
pub(crate) use shingles::{folded_text, items};
use split::{Sink, split};

/// A little under the mean of English with its spaces, so that a list of words seldom has to grow.
const BYTES_PER_WORD: usize = 5;

/// A word: its range of bytes in the original text, and the hash of its folded form.
///
/// Ranges never overlap. Where one character makes several words, as `℅` does, the later ones are empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub start: u32,
    pub end: u32,
    pub hash: u64,
}

impl Word {
    #[inline(always)]
    fn new(range: Range<usize>, hash: u64) -> Self {
        Self { start: range.start as u32, end: range.end as u32, hash }
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The words of a text under 4 GiB, in order.
pub fn words(text: &str) -> Vec<Word> {
    words_on(Cpu::best(), text)
}

fn words_on(cpu: Cpu, text: &str) -> Vec<Word> {
    let mut words = Vec::with_capacity(text.len().div_ceil(BYTES_PER_WORD));
    split(cpu, text, &mut words);
    words
}

/// The hashes of `words(text)`, without the cost of the offsets.
pub fn word_hashes(text: &str) -> Vec<u64> {
    let mut hashes = Vec::with_capacity(text.len().div_ceil(BYTES_PER_WORD));
    split(Cpu::best(), text, &mut hashes);
    hashes
}

/// Calls `found` with each of `words(text)` and its folded form.
pub fn for_each_word(text: &str, found: impl FnMut(Word, &str)) {
    split(Cpu::best(), text, &mut Callback(found));
}

impl Sink for Vec<Word> {
    #[inline(always)]
    fn many(&mut self, runs: &[Run], hashes: &[u64], _: &[u8]) {
        self.extend(runs.iter().zip(hashes).map(|(&[start, end], &hash)| Word { start, end, hash }));
    }

    #[inline(always)]
    fn one(&mut self, range: Range<usize>, word: Folded<'_>) {
        self.push(Word::new(range, word.hash()));
    }
}

impl Sink for Vec<u64> {
    #[inline(always)]
    fn many(&mut self, _: &[Run], hashes: &[u64], _: &[u8]) {
        self.extend_from_slice(hashes);
    }

    #[inline(always)]
    fn one(&mut self, _: Range<usize>, word: Folded<'_>) {
        self.push(word.hash());
    }
}

struct Callback<Found>(Found);

impl<Found: FnMut(Word, &str)> Sink for Callback<Found> {
    fn many(&mut self, runs: &[Run], _: &[u64], folded: &[u8]) {
        for run in runs.iter().map(|&[start, end]| start as usize..end as usize) {
            self.one(run.clone(), Folded { padded: &folded[run.start..], length: run.len() });
        }
    }

    fn one(&mut self, range: Range<usize>, word: Folded<'_>) {
        let folded = str::from_utf8(word.bytes()).expect("a folded word is made of whole characters");
        self.0(Word::new(range, word.hash()), folded);
    }
}
