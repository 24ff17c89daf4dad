//! One match for a document, at a cost that does not grow with the number of its matches.

use super::similar::Judge;
use super::{Index, Match};
use crate::sketch::MinHasher;
use crate::store::{Kind, View};
use crate::{Document, Result};

/// Of a bucket with more documents than this, the later ones are read only if no earlier one matches.
const FIRST_LOOK_DOCUMENTS: usize = 4;

impl Index {
    /// The closest document at or above `threshold`; among very many, the closest of the earliest.
    pub(crate) fn closest(&self, query: &Document, threshold: f64) -> Result<Option<Match>> {
        self.read(|view| closest(view, query, threshold))
    }
}

fn closest(view: &View, query: &Document, threshold: f64) -> Result<Option<Match>> {
    let shingles = view.settings().shingling().hashes(&query.text);
    if shingles.is_empty() {
        return Ok(None);
    }
    let signature = MinHasher::new(view.signature_slots()).sign(&shingles);
    let first_look = |key| view.holders(Kind::Bands, key, FIRST_LOOK_DOCUMENTS);
    let buckets = view.settings().banding().keys(&signature).map(first_look).collect::<Result<Vec<_>>>()?;
    let mut earliest = buckets.concat();
    if earliest.is_empty() {
        return Ok(None);
    }
    earliest.sort_unstable();
    earliest.dedup();
    let judge = Judge::new(view, query, shingles, signature.clone(), threshold);
    let matches = earliest.iter().filter_map(|&number| judge.score(number).transpose());
    let best =
        matches.collect::<Result<Vec<_>>>()?.into_iter().min_by(|a, b| b.jaccard.total_cmp(&a.jaccard));
    if best.is_some() || buckets.iter().all(|bucket| bucket.len() <= FIRST_LOOK_DOCUMENTS) {
        return Ok(best);
    }
    let mut later =
        view.candidates(&signature)?.into_iter().filter(|number| earliest.binary_search(number).is_err());
    later.find_map(|number| judge.score(number).transpose()).transpose()
}
