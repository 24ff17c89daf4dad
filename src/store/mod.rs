//! The index on disk.
#![allow(unused_variables)]

use crate::{Result, Settings};

/// A document's number within one view. Numbers follow the order in which documents were added.
pub type Number = u32;

/// All that is stored of a document but its text and signature.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub id: String,
    pub title: Option<String>,
    pub url: Option<String>,
    /// The length of the text in characters.
    pub characters: u32,
    /// The number of shingles, with repeats. A document with none is in no bucket.
    pub shingles: u32,
    /// Tells whether title, URL or text changed.
    pub fingerprint: u128,
}

/// The passage index holds word shingles of this length, whatever the settings say...
pub const PASSAGE_SHINGLE_WORDS: usize = 4;
/// ...and only those that start at every so many words.
pub const PASSAGE_STRIDE_WORDS: usize = 4;

/// One committed state of an index, or of several shards as if they were one.
pub struct View(Settings);

impl View {
    pub fn settings(&self) -> &Settings { &self.0 }
    /// The length of the stored signatures: at least bands times rows.
    pub fn signature_slots(&self) -> usize { todo!() }
    pub fn documents(&self) -> u64 { todo!() }
    /// The numbers of all documents, ascending, with gaps where some were removed.
    pub fn numbers(&self) -> Vec<Number> { todo!() }
    pub fn number_of(&self, id: &str) -> Result<Option<Number>> { todo!() }
    pub fn entry(&self, number: Number) -> Result<Entry> { todo!() }
    /// Refused by a signatures-only index.
    pub fn text(&self, number: Number) -> Result<String> { todo!() }
    /// `None` for a document without shingles.
    pub fn signature(&self, number: Number) -> Result<Option<Vec<u32>>> { todo!() }
    /// Visits every document in order; far faster than a call for each.
    pub fn scan_entries(&self, visit: impl FnMut(Number, Entry) -> Result<()>) -> Result<()> { todo!() }
    /// Visits every document that has shingles, in order.
    pub fn scan_signatures(&self, visit: impl FnMut(Number, &[u32]) -> Result<()>) -> Result<()> { todo!() }
    /// The documents that share a bucket with `signature`, ascending.
    pub fn candidates(&self, signature: &[u32]) -> Result<Vec<Number>> { todo!() }
    /// For each hash from `text::shingle_hashes(words, PASSAGE_SHINGLE_WORDS)`, the documents that hold
    /// it at an indexed position, ascending; `None` where there are more than `most`.
    pub fn passage_holders(&self, shingles: &[u64], most: usize) -> Result<Vec<Option<Vec<Number>>>> { todo!() }
}

/// What the size of an index depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct CorpusSize {
    pub documents: u64,
    pub words: u64,
    /// Ids, titles and URLs.
    pub label_bytes: u64,
    /// The texts after `packed_length`.
    pub packed_text_bytes: u64,
}

/// The bytes that a text takes in an index.
pub fn packed_length(text: &str) -> usize { text.len() / 2 }

/// The bytes on disk of an index of such a corpus.
pub fn forecast_bytes(corpus: &CorpusSize, settings: &Settings) -> u64 { corpus.packed_text_bytes + corpus.documents * settings.banding().hashes() as u64 * 5 }
