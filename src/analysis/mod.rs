//! Work on a whole corpus: tuning, deduplication and profiles.

pub mod dedup;
pub mod profile;
pub mod tune;
