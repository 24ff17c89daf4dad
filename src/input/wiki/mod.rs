//! MediaWiki dumps and their markup. `docs/wikipedia.md` says what is read and what is kept.

mod cirrus;
mod entity;
mod export;
mod namespaces;
mod page;
mod site;
#[cfg(test)]
mod tests;
pub mod wikitext;

use std::io::BufRead;

use super::ReadOptions;
use super::chunk::Emit;
use crate::Result;

/// Whether the first kilobytes of a text, as UTF-8, are those of an XML export or a CirrusSearch dump.
pub fn is_dump(head: &[u8]) -> bool {
    export::is_start(head) || cirrus::is_start(head)
}

/// Reads either kind of dump from unpacked UTF-8. `name` is the file's path as given.
///
/// Damage becomes a problem among the items, and reading goes on wherever the stream does.
pub fn read(
    name: &str,
    stream: &mut (dyn BufRead + Send),
    options: &ReadOptions,
    emit: Emit<'_>,
) -> Result<()> {
    let head = stream.fill_buf().map_err(|error| crate::Error::io(name, error))?;
    if head.trim_ascii_start().starts_with(b"{") {
        cirrus::read(name, stream, options, emit)
    } else {
        export::read(name, stream, options, emit)
    }
}
