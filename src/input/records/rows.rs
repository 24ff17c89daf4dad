//! The rows and cells of delimited text, after RFC 4180.
//!
//! The `csv` crate never fails: after a stray quote it runs the following rows into one cell, and
//! they would be lost unseen. Here a quote that is not properly closed spoils its own line only.

use std::borrow::Cow;

use super::split::{Frame, Framing, is_blank, line_end_bytes};
use crate::input::stream::count_line_ends;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// A table of one column has none, and its lines may hold commas.
    pub delimiter: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    Bare,
    Quoted,
    /// It opens with a quote that is not closed where the cell ends.
    Stray,
}

pub struct Cell<'a> {
    written: &'a str,
    quoting: Quoting,
}

impl Dialect {
    fn delimiter(self) -> u8 {
        self.delimiter.unwrap_or(b'\n')
    }

    /// The length of the cell that `bytes` start with, or `None` if more must be read to tell.
    fn cell_bytes(self, bytes: &[u8], is_end: bool) -> Option<(usize, Quoting)> {
        let delimiter = self.delimiter();
        let spaces =
            |from: usize| bytes[from..].iter().take_while(|&&byte| byte == b' ' && byte != delimiter).count();
        let (mut at, mut quoting) = (spaces(0), Quoting::Bare);
        if bytes.get(at) == Some(&b'"') {
            quoting = Quoting::Stray;
            while let Some(length) =
                memchr::memchr(b'"', &bytes[at + 1..]).map(Some).or(is_end.then_some(None))?
            {
                at += length + 2;
                if bytes.get(at) == Some(&b'"') {
                    continue;
                }
                at += spaces(at);
                match bytes.get(at) {
                    None => return is_end.then_some((at, Quoting::Quoted)),
                    Some(next) if [delimiter, b'\n', b'\r'].contains(next) => {
                        return Some((at, Quoting::Quoted));
                    }
                    Some(_) => break,
                }
            }
        }
        let end = memchr::memchr3(delimiter, b'\n', b'\r', bytes).or(is_end.then_some(bytes.len()))?;
        Some((end, quoting))
    }

    /// The cells of a row, which has no line end.
    pub fn cells(self, row: &str) -> impl Iterator<Item = Cell<'_>> {
        let mut rest = Some(row);
        std::iter::from_fn(move || {
            let row = rest?;
            let (length, quoting) = self.cell_bytes(row.as_bytes(), true)?;
            rest = row.get(length + 1..);
            Some(Cell { written: &row[..length], quoting })
        })
    }

    /// The rows of a whole text, each with its line end.
    pub fn rows(mut self, mut text: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            let row;
            (row, text) = text.split_at(self.frame(text.as_bytes(), true)?.bytes);
            (!row.is_empty()).then_some(row)
        })
    }
}

impl Framing for Dialect {
    const BY_LINES: bool = true;

    fn frame(&mut self, bytes: &[u8], is_end: bool) -> Option<Frame> {
        let (mut at, mut line_ends) = (0, 1);
        loop {
            let (length, quoting) = self.cell_bytes(&bytes[at..], is_end)?;
            if quoting == Quoting::Quoted {
                line_ends += count_line_ends(&bytes[at..at + length]);
            }
            at += length;
            if matches!(bytes.get(at), None | Some(b'\n' | b'\r')) {
                let is_record = !is_blank(&bytes[..at]);
                return Some(Frame {
                    bytes: at + line_end_bytes(&bytes[at..], is_end)?,
                    line_ends,
                    is_record,
                });
            }
            at += 1;
        }
    }
}

impl<'a> Cell<'a> {
    pub fn has_stray_quote(&self) -> bool {
        self.quoting == Quoting::Stray
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.written.trim(), "" | "\"\"")
    }

    /// The content without quotes or the spaces about it, and with LF for every line end.
    pub fn text(&self) -> Cow<'a, str> {
        let written = self.written.trim();
        if self.quoting != Quoting::Quoted {
            return written.into();
        }
        let content = written[1..written.len() - 1].trim_matches([' ', '\u{a0}']);
        match memchr::memchr2(b'"', b'\r', content.as_bytes()) {
            None => content.into(),
            Some(_) if !content.contains('\r') => content.replace("\"\"", "\"").into(),
            Some(_) => content.replace("\"\"", "\"").replace("\r\n", "\n").replace('\r', "\n").into(),
        }
    }
}
