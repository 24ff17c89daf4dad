//! Text to words with their offsets, and words to shingles. `docs/words.md` states the rules, and any
//! change to them changes the index format.
//!
//! [`plain`] defines a word. [`split`] finds the same words fast in ASCII, and [`unicode`] in the rest.

pub(crate) mod cpu;
mod disguise;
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
pub use folding::{fold, is_unspaced};
pub use hash::hash_word;
pub(crate) use hash::{hash_bytes, mix};
pub use plain::plain_words;
pub use set::{Overlap, ShingleSet};
pub use shingles::{Shingling, Unit, shingle_hashes};
pub(crate) use shingles::{folded_text, items};

/// A little under the mean of English with its spaces, so that a list of words seldom has to grow.
const BYTES_PER_WORD: usize = 5;

/// A word: its range of bytes in the original text, and the hash of its folded form.
///
/// Ranges never overlap. Where one character makes several words, as `½` does, the later ones are empty.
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
    split::split(
        cpu,
        text,
        #[inline(always)]
        |range, word| words.push(Word::new(range, word.hash())),
    );
    words
}

/// The hashes of `words(text)`, without the cost of the offsets.
pub fn word_hashes(text: &str) -> Vec<u64> {
    let mut hashes = Vec::with_capacity(text.len().div_ceil(BYTES_PER_WORD));
    split::split(
        Cpu::best(),
        text,
        #[inline(always)]
        |_, word| hashes.push(word.hash()),
    );
    hashes
}

/// Calls `found` with each of `words(text)` and its folded form.
pub fn for_each_word(text: &str, mut found: impl FnMut(Word, &str)) {
    split::split(Cpu::best(), text, |range, word| {
        let folded = str::from_utf8(word.bytes()).expect("a folded word is made of whole characters");
        found(Word::new(range, word.hash()), folded);
    });
}
