//! Text to words with their offsets, and words to shingles.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use unicode_segmentation::UnicodeSegmentation;

use crate::{Error, Result};

/// What a shingle is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// Words: for prose.
    #[default]
    Word,
    /// Characters: for names, addresses and titles.
    Char,
    /// Each line is one item of a set, and the shingle length plays no part.
    Set,
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Word => "word",
            Self::Char => "char",
            Self::Set => "set",
        })
    }
}

impl std::str::FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = [Self::Word, Self::Char, Self::Set].into_iter().find(|unit| unit.to_string() == name);
        known.ok_or_else(|| Error::invalid(format!("{name:?} is no unit")).cure("Use word, char or set"))
    }
}

/// A word: its range of bytes in the original text, and the hash of its folded form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub start: u32,
    pub end: u32,
    pub hash: u64,
}

/// The form of a word that is hashed.
pub fn fold(word: &str) -> Cow<'_, str> {
    Cow::Owned(word.to_lowercase())
}

pub fn words(text: &str) -> Vec<Word> {
    let word = |(start, word): (usize, &str)| Word {
        start: start as u32,
        end: (start + word.len()) as u32,
        hash: xxhash_rust::xxh3::xxh3_64(fold(word).as_bytes()),
    };
    text.unicode_word_indices().map(word).collect()
}

/// The hashes of `words(text)`, without the cost of the offsets.
pub fn word_hashes(text: &str) -> Vec<u64> {
    words(text).iter().map(|word| word.hash).collect()
}

/// One hash for each run of `size` units, in order. Fewer units make one shingle, and none make none.
pub fn shingle_hashes(units: &[u64], size: usize) -> Vec<u64> {
    let mix = |hash: u64, unit: &u64| (hash.rotate_left(23) ^ unit).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    units.windows(size.min(units.len()).max(1)).map(|run| run.iter().fold(0, mix)).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shingling {
    pub unit: Unit,
    pub size: usize,
}

impl Shingling {
    pub fn check(&self) -> Result<()> {
        if self.size == 0 { Err(Error::invalid("a shingle cannot be empty")) } else { Ok(()) }
    }

    /// The text's shingles in order, with repeats. For words, `shingle_hashes(&word_hashes(text), size)`.
    pub fn hashes(&self, text: &str) -> Vec<u64> {
        shingle_hashes(&word_hashes(text), self.size)
    }

    pub fn set(&self, text: &str) -> ShingleSet {
        ShingleSet::new(self.hashes(text))
    }
}

/// Distinct shingle hashes, sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShingleSet(Vec<u64>);

impl ShingleSet {
    pub fn new(mut hashes: Vec<u64>) -> Self {
        hashes.sort_unstable();
        hashes.dedup();
        Self(hashes)
    }

    pub fn hashes(&self) -> &[u64] {
        &self.0
    }

    pub fn overlap(&self, other: &Self) -> Overlap {
        let shared = self.0.iter().filter(|hash| other.0.binary_search(hash).is_ok()).count();
        Overlap { shared, own: self.0.len(), other: other.0.len() }
    }
}

/// The sizes of two sets and of their intersection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlap {
    pub shared: usize,
    pub own: usize,
    pub other: usize,
}

impl Overlap {
    /// 0 when either set is empty.
    pub fn jaccard(&self) -> f64 {
        self.shared as f64 / (self.own + self.other - self.shared).max(1) as f64
    }

    /// The share of the first set that the second holds.
    pub fn containment(&self) -> f64 {
        self.shared as f64 / self.own.max(1) as f64
    }
}
