//! Files that hold one formatted document. `docs/documents.md` says what is taken from each.

mod archive;
mod docx;
mod epub;
mod html;
mod kind;
mod markdown;
mod odt;
mod pdf;
mod prose;
mod refusals;
mod rtf;
mod xml;

use encoding_rs::Encoding;
pub use kind::{Kind, sniff};
pub use pdf::{run_as_worker_if_asked, run_pdf_worker, set_pdf_worker};
pub use refusals::OCR_CURE;

use crate::{Error, Result};

/// What a file says.
#[derive(Debug, Default)]
pub struct Extracted {
    pub title: Option<String>,
    pub text: String,
    /// Why the text is not the whole document. The caller uses the text and reports this.
    pub damage: Option<Error>,
}

impl Extracted {
    fn new(title: &str, text: String) -> Self {
        /// Metadata is shown in tables and kept with every hit, so it must not be a second text.
        const MOST_TITLE_CHARS: usize = 500;
        let title: String = title.trim().chars().take(MOST_TITLE_CHARS).collect();
        let title = title.split_whitespace().collect::<Vec<_>>().join(" ");
        Self { title: (!title.is_empty()).then_some(title), text, damage: None }
    }

    /// Damage that leaves no text is a refusal, since an empty text would pass as "nothing copied".
    fn damaged(self, damage: Option<Error>) -> Result<Self> {
        match damage {
            Some(damage) if self.text.is_empty() => Err(damage),
            damage => Ok(Self { damage, ..self }),
        }
    }
}

/// Turns bytes into a string, given the encoding that the file declares.
type Decode<'a> = &'a dyn Fn(&[u8], Option<&'static Encoding>) -> Result<String>;

/// Extracts the text of a whole file, as saved. `decode` turns HTML or Markdown into a string; its
/// second argument is the encoding that the file declares. The caller adds the place to an error.
pub fn extract(kind: Kind, bytes: &[u8], decode: Decode<'_>) -> Result<Extracted> {
    match kind {
        Kind::Html => html::extract(bytes, decode),
        Kind::Markdown => markdown::extract(bytes, decode),
        Kind::FlatOdt => odt::extract_flat(bytes),
        _ if bytes.is_empty() => Err(refusals::damaged("it is empty")),
        _ if sniff(bytes) != Some(kind) => {
            Err(refusals::damaged("it does not start as files of its format do"))
        }
        Kind::Pdf => pdf::extract(bytes),
        Kind::Archive => archive::extract(bytes, decode),
        Kind::Rtf => rtf::extract(bytes),
        Kind::Compound => Err(refusals::compound(bytes)),
    }
}
