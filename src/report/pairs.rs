//! Pairs and clusters, for people, as JSON and as CSV.

use std::fmt::Write;

use serde::Serialize;

use super::csv;
use super::terminal::safe;
use crate::Result;
use crate::search::pairs::{Cluster, Corpus, Measure, Pair};

/// Serialises as one field named after the measure, and a second that marks an estimate.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Score {
    #[serde(skip_serializing_if = "Option::is_none")]
    jaccard: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cosine: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    estimated: bool,
}

impl Score {
    fn new(corpus: &Corpus<'_>, score: f64) -> Self {
        let under = |measure| (corpus.measure() == measure).then_some(score);
        Self {
            jaccard: under(Measure::Jaccard),
            cosine: under(Measure::Cosine),
            estimated: corpus.is_estimated(),
        }
    }

    fn value(&self) -> f64 {
        self.jaccard.or(self.cosine).unwrap_or_default()
    }

    /// Never rounds up to 1, which would claim a perfect copy.
    fn for_people(&self) -> String {
        let value = if self.value() < 1.0 { self.value().min(0.999) } else { 1.0 };
        format!("{}{value:.3}", if self.estimated { "~" } else { "" })
    }

    fn csv_row(&self, first: &str, second: &str) -> String {
        csv::row(
            [first, second, &self.value().to_string()].into_iter().chain(self.estimated.then_some("true")),
        )
    }
}

/// The header of a table of two ids and their score.
pub fn csv_header(corpus: &Corpus<'_>, [first, second]: [&str; 2]) -> String {
    csv::row(
        [first, second, corpus.measure().name()]
            .into_iter()
            .chain(corpus.is_estimated().then_some("estimated")),
    )
}

#[derive(Debug, Serialize)]
pub struct PairReport {
    a: String,
    b: String,
    #[serde(flatten)]
    score: Score,
}

impl PairReport {
    pub const CSV_IDS: [&str; 2] = ["a", "b"];

    pub fn new(corpus: &Corpus<'_>, pair: Pair) -> Result<Self> {
        Ok(Self { a: corpus.id(pair.a)?, b: corpus.id(pair.b)?, score: Score::new(corpus, pair.score) })
    }

    pub fn for_people(&self) -> String {
        format!("{}  {}  {}\n", self.score.for_people(), safe(&self.a), safe(&self.b))
    }

    pub fn csv(&self) -> String {
        self.score.csv_row(&self.a, &self.b)
    }
}

#[derive(Debug, Serialize)]
pub struct ClusterReport {
    keep: String,
    duplicates: Vec<Duplicate>,
}

#[derive(Debug, Serialize)]
struct Duplicate {
    id: String,
    #[serde(flatten)]
    score: Score,
}

impl ClusterReport {
    pub const CSV_IDS: [&str; 2] = ["keep", "id"];

    pub fn new(corpus: &Corpus<'_>, cluster: &Cluster) -> Result<Self> {
        let name = |&(ordinal, score): &_| {
            Ok(Duplicate { id: corpus.id(ordinal)?, score: Score::new(corpus, score) })
        };
        let duplicates = cluster.duplicates.iter().map(name).collect::<Result<_>>()?;
        Ok(Self { keep: corpus.id(cluster.keep)?, duplicates })
    }

    pub fn for_people(&self) -> String {
        let mut text = format!("keep {}\n", safe(&self.keep));
        for Duplicate { id, score } in &self.duplicates {
            let _ = writeln!(text, "  {}  {}", score.for_people(), safe(id));
        }
        text
    }

    /// A row for each duplicate.
    pub fn csv(&self) -> String {
        self.duplicates.iter().map(|duplicate| duplicate.score.csv_row(&self.keep, &duplicate.id)).collect()
    }
}
