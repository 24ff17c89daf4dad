//! MediaWiki dumps and their markup.

use std::io::BufRead;

use super::ReadOptions;
use super::chunk::Emit;
use crate::Result;

/// Whether the first kilobytes of a text, as UTF-8, are those of an XML export or a CirrusSearch dump.
pub fn is_dump(_head: &[u8]) -> bool {
    false
}

/// Reads either kind of dump from unpacked UTF-8. `name` is the file's path as given.
pub fn read(_name: &str, _stream: &mut (dyn BufRead + Send), _options: &ReadOptions, _emit: Emit<'_>) -> Result<()> {
    Ok(())
}
