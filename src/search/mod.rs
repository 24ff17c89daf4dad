//! Questions to an index or a corpus: similar documents, copied passages, all pairs.

pub mod check;
mod index;
pub mod pairs;

pub use index::{Index, Match, Similar, SimilarOptions, Stats};
