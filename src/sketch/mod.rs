//! Small summaries of large sets and streams.

mod bloom;
mod checks;
mod minhash;
mod simhash;
mod slots;

pub use bloom::Bloom;
pub use minhash::{MinHash, MinHasher};
pub use simhash::SimHash;

use crate::text::{hash_bytes, mix};

/// Turns text or bytes into an item: the low 64 bits of MurmurHash3 x64 128, with seed 0.
pub fn hash(bytes: impl AsRef<[u8]>) -> u64 {
    hash_bytes(bytes.as_ref())
}

/// The one of `cells` that hash function number `function` gives to an item.
#[inline]
fn cell(item: u64, function: usize, cells: usize) -> usize {
    let hash = mix(mix(item).wrapping_add((function as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)));
    ((u128::from(hash) * cells as u128) >> 64) as usize
}
