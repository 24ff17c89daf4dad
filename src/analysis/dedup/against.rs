//! The documents that an index already holds.

use super::Keeper;
use crate::monitor::Monitor;
use crate::search::pairs::warn_of_misses;
use crate::{Document, Index, Result, SimilarOptions};

pub struct Against {
    index: Index,
    options: SimilarOptions,
}

impl Against {
    pub fn new(index: Index, threshold: f64, monitor: &Monitor) -> Self {
        warn_of_misses(index.settings().banding(), threshold, monitor);
        Self {
            index,
            options: SimilarOptions { threshold: Some(threshold), top: Some(1), ..Default::default() },
        }
    }

    pub(super) fn is_estimated(&self) -> bool {
        self.index.settings().signatures_only
    }

    /// The closest indexed document, if one reaches the threshold.
    pub(super) fn keeper_of(&self, document: &Document) -> Result<Option<Keeper>> {
        let closest = self.index.similar(document, &self.options)?.matches.into_iter().next();
        Ok(closest.map(|found| self.keeper(found.id, found.jaccard)))
    }

    pub(super) fn keeper(&self, id: String, jaccard: f64) -> Keeper {
        Keeper { id, jaccard, is_indexed: true, is_estimated: self.is_estimated() }
    }
}
