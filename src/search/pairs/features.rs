//! A document in the form in which it is scored.

use std::cmp::Ordering;

use super::Measure;
use crate::text::ShingleSet;

pub enum Features {
    Set(ShingleSet),
    Counts(Counts),
    /// All that a signatures-only index has.
    Signature(Vec<u32>),
}

impl Features {
    /// From shingle hashes in any order, with their repeats.
    pub fn new(hashes: Vec<u64>, measure: Measure) -> Self {
        match measure {
            Measure::Jaccard => Self::Set(ShingleSet::new(hashes)),
            Measure::Cosine => Self::Counts(Counts::new(hashes)),
        }
    }

    pub fn score(&self, other: &Self) -> f64 {
        match (self, other) {
            (Self::Set(own), Self::Set(other)) => own.overlap(other).jaccard(),
            (Self::Counts(own), Self::Counts(other)) => own.cosine(other),
            (Self::Signature(own), Self::Signature(other)) => {
                own.iter().zip(other).filter(|(own, other)| own == other).count() as f64 / own.len() as f64
            }
            _ => unreachable!("a corpus has one kind of features"),
        }
    }

    /// The most that `score` can be, from the sizes alone.
    pub fn ceiling(&self, other: &Self) -> f64 {
        let (Self::Set(own), Self::Set(other)) = (self, other) else { return 1.0 };
        let (own, other) = (own.hashes().len(), other.hashes().len());
        own.min(other) as f64 / own.max(other) as f64
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Set(set) => size_of_val(set.hashes()),
            Self::Counts(counts) => size_of_val(counts.terms.as_slice()),
            Self::Signature(signature) => size_of_val(signature.as_slice()),
        }
    }
}

/// How often each shingle occurs. Sums are kept in integers, so equal texts score exactly 1.
pub struct Counts {
    /// Ascending by hash.
    pub terms: Vec<(u64, u64)>,
    squared_length: u64,
}

impl Counts {
    pub fn new(mut hashes: Vec<u64>) -> Self {
        hashes.sort_unstable();
        let terms: Vec<_> = hashes.chunk_by(u64::eq).map(|run| (run[0], run.len() as u64)).collect();
        Self { squared_length: terms.iter().map(|(_, count)| count * count).sum(), terms }
    }

    fn cosine(&self, other: &Self) -> f64 {
        let (mut left, mut right, mut product) = (0, 0, 0);
        while let (Some(own), Some(other)) = (self.terms.get(left), other.terms.get(right)) {
            let order = own.0.cmp(&other.0);
            product += u64::from(order == Ordering::Equal) * own.1 * other.1;
            left += usize::from(order.is_le());
            right += usize::from(order.is_ge());
        }
        (product as f64 / (self.squared_length as f64 * other.squared_length as f64).sqrt()).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cosine_weighs_repeats_and_jaccard_does_not() {
        let score = |measure| {
            Features::new(vec![7, 7, 7, 9, 9, 9, 9], measure).score(&Features::new(vec![9], measure))
        };
        assert_eq!([score(Measure::Cosine), score(Measure::Jaccard)], [0.8, 0.5]);
    }
}
