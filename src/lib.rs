//! Near-duplicate detection and plagiarism checks, with exact scores.

// Only rustdoc sees the public API without `internal`.
#![cfg_attr(doc, deny(missing_docs))]

mod document;
mod error;
mod figures;
mod monitor;
mod parallel;

mod align;
mod analysis;
mod cli;
mod indexing;
mod input;
mod lsh;
mod report;
mod search;
mod settings;
pub mod sketch;
mod store;
mod text;

pub use document::Document;
pub use error::{Error, ErrorKind, Result};
pub use indexing::{Added, IndexWriter};
pub use search::check::{Check, CheckOptions, Comparison, Passage, Source, compare};
pub use search::{Index, Match, Similar, SimilarOptions, Stats};
pub use settings::Settings;
pub use text::Unit;

/// What nearkin's own binaries, bindings and benchmarks need. No promise covers it.
#[cfg(not(doc))]
pub mod internal {
    macro_rules! expose {
        ($($module:ident),*) => { $(pub mod $module { #[allow(unused_imports)] pub use crate::$module::*; })* };
    }
    expose!(align, analysis, cli, indexing, input, lsh, monitor, parallel, report, search, store, text);
}
