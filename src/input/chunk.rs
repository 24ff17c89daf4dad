//! What every reader produces. The reading thread only cuts a stream into chunks; they are parsed
//! in parallel.

use crate::parallel::Submit;
use crate::{Document, Error};

/// A chunk this large makes the cost of handing it over negligible, and still fits a core's cache.
pub const CHUNK_BYTES: usize = 256 << 10;

pub enum Item {
    Document(Document),
    Skipped(Skip),
    /// A record that could not be read. The error names its file and place.
    Problem(Error),
}

/// What is left out on purpose, counted, and no damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    Redirect,
    OtherNamespace,
}

/// Deferred parsing: it runs on a worker, and passes on its items in input order.
pub type Chunk = Box<dyn FnOnce(&mut dyn FnMut(Item)) + Send>;

/// Where a reader sends its chunks, each with its size in bytes.
pub type Emit<'a> = Submit<'a, Chunk>;
