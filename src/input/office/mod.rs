//! Files that hold one formatted document.

use crate::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Pdf,
    /// DOCX, ODT or EPUB, which the archive's entries tell apart.
    Archive,
    Rtf,
    /// The container of old `.doc` files and of encrypted DOCX files; always refused with the cure.
    Compound,
    Html,
    Markdown,
}

#[derive(Debug, Default)]
pub struct Extracted {
    pub title: Option<String>,
    pub text: String,
}

/// The kind that the first kilobytes prove, if any. Markdown is known by its name only.
pub fn sniff(_head: &[u8]) -> Option<Kind> {
    None
}

/// Extracts the text of a whole file, as saved. `decode` turns HTML or Markdown into a string; its
/// second argument is the encoding that the file declares. The caller adds the place to an error.
pub fn extract(
    _kind: Kind,
    bytes: &[u8],
    decode: &dyn Fn(&[u8], Option<&'static encoding_rs::Encoding>) -> Result<String>,
) -> Result<Extracted> {
    Ok(Extracted { title: None, text: decode(bytes, None)? })
}
