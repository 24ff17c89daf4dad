//! Collects a document's text, with the same white space whatever its format.

use crate::Result;
use crate::input::limits::{MOST_DOCUMENT_BYTES, past_limit};

/// What parts two words. Where gaps meet, the widest stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    #[default]
    None,
    Space,
    Tab,
    Line,
    Paragraph,
}

/// A text that never starts or ends with a gap, and stops growing at the limit on documents.
#[derive(Debug, Default)]
pub struct Prose {
    text: String,
    gap: Gap,
    dropped_bytes: usize,
}

/// A point in a [`Prose`] to return to.
#[derive(Clone, Copy)]
pub struct Mark(usize, Gap);

impl Prose {
    pub fn gap(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    /// Adds text in which any run of white space is one space.
    pub fn push(&mut self, text: &str) {
        self.push_split(text.split(|c: char| c.is_ascii_control() || c == ' '), Gap::Space, Self::push_word);
    }

    /// Adds text whose line ends count.
    pub fn push_lines(&mut self, text: &str) {
        self.push_split(text.split(['\n', '\r']), Gap::Line, Self::push);
    }

    pub fn push_char(&mut self, character: char) {
        self.push(character.encode_utf8(&mut [0; 4]));
    }

    fn push_split<'a>(
        &mut self,
        pieces: impl Iterator<Item = &'a str>,
        gap: Gap,
        push: impl Fn(&mut Self, &str),
    ) {
        for (number, piece) in pieces.enumerate() {
            if self.dropped_bytes > 0 {
                return;
            }
            if number > 0 {
                self.gap(gap);
            }
            push(self, piece);
        }
    }

    fn push_word(&mut self, word: &str) {
        if word.is_empty() {
            return;
        }
        let gap = match std::mem::take(&mut self.gap) {
            _ if self.text.is_empty() => "",
            Gap::None => "",
            Gap::Space => " ",
            Gap::Tab => "\t",
            Gap::Line => "\n",
            Gap::Paragraph => "\n\n",
        };
        if self.text.len() + gap.len() + word.len() > MOST_DOCUMENT_BYTES {
            self.dropped_bytes += gap.len() + word.len();
        } else {
            self.text.push_str(gap);
            self.text.push_str(word);
        }
    }

    /// Moves `other` here, as paragraphs of its own.
    pub fn append(&mut self, other: &mut Self) {
        let other = std::mem::take(other);
        self.dropped_bytes += other.dropped_bytes;
        if !other.text.is_empty() {
            self.gap(Gap::Paragraph);
            self.push_word(&other.text);
            self.gap(Gap::Paragraph);
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.text.len(), self.gap)
    }

    /// What was added since `mark`.
    pub fn since(&self, mark: Mark) -> &str {
        self.text.get(mark.0..).unwrap_or_default()
    }

    /// Takes back what was added since `mark`.
    pub fn rewind(&mut self, mark: Mark) {
        if self.text.is_char_boundary(mark.0) {
            self.text.truncate(mark.0);
            self.gap = mark.1;
        }
    }

    pub fn finish(self) -> Result<String> {
        match self.dropped_bytes {
            0 => Ok(self.text),
            _ => Err(past_limit("the text", MOST_DOCUMENT_BYTES)),
        }
    }
}

/// Holds a text, or a file that is little but text, against the limit.
pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > MOST_DOCUMENT_BYTES {
        return Err(past_limit("the document", MOST_DOCUMENT_BYTES));
    }
    Ok(())
}

/// Where a word processor's text belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    Body,
    /// A text box. It follows the paragraph that anchors it.
    Aside,
    /// Footnotes and endnotes follow the body.
    Note,
    /// Headers and footers come last.
    Margin,
}

/// Keeps the flows apart, so that a footnote never cuts the sentence that carries it.
#[derive(Default)]
pub struct Flows([Prose; 4]);

impl Flows {
    pub fn of(&mut self, flow: Flow) -> &mut Prose {
        &mut self.0[flow as usize]
    }

    pub fn end_paragraph(&mut self, flow: Flow) {
        self.of(flow).gap(Gap::Paragraph);
        if flow != Flow::Aside {
            let mut asides = std::mem::take(self.of(Flow::Aside));
            self.of(flow).append(&mut asides);
        }
    }

    pub fn finish(self) -> Result<String> {
        let [mut body, rest @ ..] = self.0;
        for mut flow in rest {
            body.append(&mut flow);
        }
        body.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_widest_gap_stands_and_the_ends_have_none() {
        let mut prose = Prose::default();
        prose.push("  one\n\0 tw");
        prose.push("o ");
        prose.gap(Gap::Paragraph);
        prose.push_lines(" three\r\nfour\n");
        assert_eq!(prose.finish().unwrap(), "one two\n\nthree\nfour");
    }

    #[test]
    fn flows_that_pass_the_limit_together_are_refused() {
        let (mut flows, half) = (Flows::default(), "a".repeat(MOST_DOCUMENT_BYTES / 2));
        flows.of(Flow::Body).push_word(&half);
        flows.of(Flow::Note).push_word(&half);
        assert_eq!(flows.finish().unwrap_err().kind(), crate::ErrorKind::TooLarge);
    }
}
