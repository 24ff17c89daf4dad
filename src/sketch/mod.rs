//! Small summaries of large sets and streams.

/// Computes MinHash signatures. A longer signature starts with the shorter one.
#[derive(Clone, Debug)]
pub struct MinHasher(usize);

impl MinHasher {
    /// A hasher for signatures of `slots` values.
    pub fn new(slots: usize) -> Self {
        Self(slots)
    }

    /// The signature of a set, given as well-mixed hashes in any order, with or without repeats.
    pub fn sign(&self, hashes: &[u64]) -> Vec<u32> {
        let value = |slot, hash: &u64| xxhash_rust::xxh3::xxh3_64_with_seed(&hash.to_le_bytes(), slot) as u32;
        (0..self.0 as u64).map(|slot| hashes.iter().map(|h| value(slot, h)).min().unwrap_or(u32::MAX)).collect()
    }
}
