//! Changes to an index.

/// Writes.
pub struct IndexWriter;
