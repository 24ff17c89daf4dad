//! The choice of bands and rows from a corpus's own similarities.

mod recommendation;

pub use recommendation::Recommendation;
