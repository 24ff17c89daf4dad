//! Limits on input, set well above real use. `docs/operations.md` lists them.

/// The text of one document. Wikipedia's longest article is under 2 MB, and a long novel under 10.
pub const MOST_DOCUMENT_BYTES: usize = 64 << 20;
/// A file that must be held whole to be read, such as a PDF, and what an archive unpacks to.
pub const MOST_CONTAINER_BYTES: usize = 256 << 20;
/// Levels of nesting in markup and records.
pub const MOST_NESTING_LEVELS: usize = 128;
