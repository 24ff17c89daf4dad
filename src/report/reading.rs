//! The closing line about what was read.

use std::fmt;

use super::terminal::{bytes, counted};
use crate::input::ReadSummary;

/// Such as "Read 12 documents (1.5 MB of text); skipped 3 redirects."
impl fmt::Display for ReadSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Read {} ({} of text)", counted(self.documents, "document"), bytes(self.text_bytes))?;
        let skipped = [
            (self.redirects, "redirect", ""),
            (self.other_namespaces, "page", " of other namespaces"),
            (self.skipped_files, "hidden or binary file", ""),
        ];
        let mut lead = "; skipped";
        for (number, noun, rest) in skipped.into_iter().filter(|(number, ..)| *number > 0) {
            write!(f, "{} {}{rest}", std::mem::replace(&mut lead, ","), counted(number, noun))?;
        }
        f.write_str(".")
    }
}
