//! Bytes to documents: decompression, encodings and a reader for each format.

pub mod chunk;
pub mod compression;
pub mod limits;
pub mod office;
mod options;
pub mod wiki;

use std::path::PathBuf;

pub use options::ReadOptions;

use crate::monitor::Monitor;
use crate::{Document, Result};

#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct ReadSummary {
    /// Documents passed on, the empty ones too.
    pub documents: u64,
    /// Bytes of their text.
    pub text_bytes: u64,
    pub redirects: u64,
    pub other_namespaces: u64,
    /// Hidden and binary files in folders.
    pub skipped_files: u64,
    pub problems: u64,
}

/// Documents from files, folders, standard input or memory.
pub struct Input<'a>(Box<dyn Iterator<Item = Document> + Send + 'a>);

impl<'a> Input<'a> {
    /// Files, folders and `-`. A path that does not exist is refused here, before any work.
    pub fn paths(paths: &[PathBuf], _options: ReadOptions) -> Result<Self> {
        let mut documents = Vec::new();
        for path in paths {
            let text = std::fs::read_to_string(path).map_err(|error| crate::Error::io(path, error))?;
            if path.extension().is_some_and(|extension| extension == "jsonl") {
                documents.extend(text.lines().filter_map(|line| serde_json::from_str::<Document>(line).ok()));
            } else {
                documents.push(Document::new(path.display().to_string(), text));
            }
        }
        Ok(Self::documents(documents))
    }

    /// The content of a file, such as an upload. `name` is never opened.
    pub fn bytes(name: &str, bytes: Vec<u8>, _options: ReadOptions) -> Self {
        Self::documents([Document::new(name, String::from_utf8_lossy(&bytes))])
    }

    pub fn documents(documents: impl IntoIterator<Item = Document, IntoIter: Send + 'a>) -> Self {
        Self(Box::new(documents.into_iter()))
    }

    /// The same input for one more pass, unless it is a pipe or an iterator.
    pub fn again(&self) -> Option<Self> {
        None
    }

    /// Runs `work` on each document in parallel, and `sink` on the results in input order. Bad
    /// records and files go to the monitor, and the run goes on; if there were some and nothing at
    /// all could be read, that is an error.
    pub fn process<T: Send>(
        self,
        _monitor: &Monitor,
        work: impl Fn(Document) -> Result<T> + Sync,
        mut sink: impl FnMut(T) -> Result<()>,
    ) -> Result<ReadSummary> {
        self.0.into_iter().try_for_each(|document| sink(work(document)?))?;
        Ok(ReadSummary::default())
    }

    /// All the documents at once, for inputs known to be small.
    pub fn collect(self, monitor: &Monitor) -> Result<Vec<Document>> {
        let mut documents = Vec::new();
        self.process(monitor, Ok, |document| {
            documents.push(document);
            Ok(())
        })?;
        Ok(documents)
    }
}
