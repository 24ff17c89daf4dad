//! Compressed streams, told by their first bytes.

mod bzip2;
mod gap;
mod head;
mod serial;
#[cfg(test)]
mod tests;
mod writer;

use std::io::{self, BufRead};
use std::path::Path;

pub use gap::{is_gap, with_gap};
pub use writer::Compressor;

use crate::Error;

pub type Stream<'a> = Box<dyn BufRead + Send + 'a>;

/// A download is sometimes compressed twice. A file that unpacks to itself would never end.
const MOST_LAYERS: usize = 4;
pub const DOWNLOAD_AGAIN: &str = "Download or copy the file again";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Bzip2,
    Gzip,
    /// When reading, its forerunner `.lzma` too.
    Xz,
    Zstd,
}

impl Compression {
    /// The compression that a file's last extension asks for.
    pub fn from_name(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "bz2" | "bzip2" => Some(Self::Bzip2),
            "gz" | "gzip" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Bzip2 => "bzip2",
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }
}

/// Unpacks `stream` if it is compressed, and refuses archives that nearkin cannot read.
///
/// A read error from the result carries an [`Error`], and comes after all the bytes before the fault.
pub fn unpack(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    for _ in 0..=MOST_LAYERS {
        let (head, whole) = head::peek(stream);
        stream = match head::compression(&head)? {
            None => return Ok(whole),
            Some(Compression::Bzip2) => Box::new(bzip2::Reader::new(whole)),
            Some(Compression::Gzip) => serial::gzip(whole),
            Some(Compression::Xz) => serial::xz(whole)?,
            Some(Compression::Zstd) => serial::zstd(whole)?,
        };
    }
    let cause = format!("the file is compressed more than {MOST_LAYERS} times over");
    Err(Error::too_large(cause).cure("Unpack it first").into())
}

fn cut_off(compression: Compression) -> io::Error {
    Error::unreadable(format!("the {} data is cut off", compression.name())).cure(DOWNLOAD_AGAIN).into()
}

fn carries_our_error(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<Error>())
}
