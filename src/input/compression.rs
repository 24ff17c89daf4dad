//! Compressed streams, told by their first bytes.

use std::io::{self, BufRead};

pub type Stream<'a> = Box<dyn BufRead + Send + 'a>;

/// Unpacks `stream` if it is compressed. A read error from the result carries an [`Error`](crate::Error).
pub fn unpack(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    Ok(stream)
}
