#![allow(unused_variables, missing_docs)]
use std::path::Path;

use crate::store::View;
use crate::{Document, Result, Settings};

pub struct Index;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SimilarOptions { pub threshold: Option<f64>, pub top: Option<usize>, pub exclude_self: bool }
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Match { pub id: String, pub title: Option<String>, pub url: Option<String>, pub jaccard: f64, pub containment: f64, pub estimated: bool }
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Similar { pub query: String, pub candidates: usize, pub matches: Vec<Match> }
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Stats { pub documents: u64, pub bytes: u64 }

impl Index {
    pub fn open(path: impl AsRef<Path>) -> Result<Self> { todo!() }
    pub fn open_shards(paths: &[impl AsRef<Path>]) -> Result<Self> { todo!() }
    pub fn settings(&self) -> Settings { todo!() }
    pub fn stats(&self) -> Result<Stats> { todo!() }
    pub fn get(&self, id: &str) -> Result<Option<Document>> { todo!() }
    pub fn similar(&self, query: &Document, options: &SimilarOptions) -> Result<Similar> { todo!() }
    /// The state last opened or refreshed. It stays the same for as long as it is held.
    #[doc(hidden)]
    pub fn view(&self) -> View { todo!() }
}
