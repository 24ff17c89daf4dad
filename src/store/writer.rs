//! The writer's side of an index: opening, recovery and commits.

use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock};

use roaring::RoaringBitmap;

use super::commit::{Commit, Layout};
use super::database::Database;
use super::folder::Folder;
use super::table::Tables;
use super::{Segment, SegmentBuilder, View, merge};
use crate::monitor::Monitor;
use crate::{Error, ErrorKind, Result, Settings};

/// The latest view, for any thread that wants it.
#[derive(Clone)]
pub struct SharedView(Arc<RwLock<View>>);

impl SharedView {
    pub fn new(view: View) -> Self {
        Self(Arc::new(RwLock::new(view)))
    }

    pub fn get(&self) -> View {
        self.0.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set(&self, view: View) {
        // The old view may close a database, which must not happen under the lock.
        let _old = std::mem::replace(&mut *self.0.write().unwrap_or_else(PoisonError::into_inner), view);
    }
}

/// An index, held by its one writer.
pub struct Store {
    pub(super) tables: Arc<Tables>,
    view: SharedView,
    sequence: u64,
    /// Set while it is unknown whether a commit reached the disk. Nothing may then be deleted.
    is_in_doubt: bool,
}

impl Store {
    /// Whether there is an index at `path`, rather than room for one. Anything else is an error.
    pub fn exists(path: &Path) -> Result<bool> {
        Folder::new(path).holds_index()
    }

    /// Opens the index, after creating it with `new` if those are given and there is none.
    pub fn open(path: &Path, new: Option<&Settings>) -> Result<Self> {
        let folder = Folder::new(path);
        match new {
            Some(settings) => settings.check().and_then(|()| folder.holds_index()).map(drop)?,
            None => folder.require_index()?,
        }
        let lock = folder.lock()?;
        if let (Some(&settings), false) = (new, folder.holds_index()?) {
            let slots = super::slots_for(&settings);
            let commit = Commit { sequence: 0, next_table: 0, settings, slots, segments: Vec::new() };
            folder.create(|draft| Database::create(&folder, draft, &commit.encode()))?;
        }
        // Space comes first, in case the last writer filled the disk.
        folder.clear_staging()?;
        // Opening for writing deletes the files that RocksDB's own list lacks, so a list that was cut
        // short must be noticed before.
        View::open(path)?.require_tables()?;
        let database = Arc::new(Database::open_for_writing(&folder, lock)?);
        let (view, commit) = View::load(&database, folder.head())?;
        folder.set_head(commit.sequence)?;
        let committed = view.segments().iter().flat_map(|segment| segment.layout.tables()).cloned().collect();
        let tables = Arc::new(Tables::recover(database, committed, commit.next_table)?);
        Ok(Self { tables, view: SharedView::new(view), sequence: commit.sequence, is_in_doubt: false })
    }

    /// Deletes the index if nothing was ever committed to it.
    pub fn remove_if_unused(self) {
        if self.sequence == 0 && !self.is_in_doubt {
            self.tables.database.folder().remove_index();
        }
    }

    pub fn view(&self) -> View {
        self.view.get()
    }

    /// Follows this writer's commits.
    pub fn shared_view(&self) -> SharedView {
        self.view.clone()
    }

    pub fn new_segment(&self) -> SegmentBuilder {
        SegmentBuilder::new(&self.tables, !self.view().settings().signatures_only)
    }

    /// The view's segments, less the documents with these numbers.
    pub fn segments_without(&self, numbers: &RoaringBitmap) -> Result<Vec<Segment>> {
        let (view, mut kept) = (self.view(), Vec::new());
        for (first, segment) in view.numbered_segments() {
            let own: RoaringBitmap = numbers
                .range(first..first + segment.stored_documents())
                .map(|number| number - first)
                .collect();
            if own.len() < segment.documents().into() {
                kept.push(segment.without(&own, &self.tables)?);
            }
        }
        Ok(kept)
    }

    /// One segment with the documents of these, which may be another index's. With `purge`, nothing
    /// of removed documents stays in it.
    pub fn merge(&self, segments: &[Segment], purge: bool, monitor: &Monitor) -> Result<Segment> {
        merge::merge(&self.tables, segments, purge, monitor)
    }

    /// Makes `segments` the index, durably and in one step.
    pub fn commit(&mut self, settings: Settings, slots: usize, segments: Vec<Segment>) -> Result<()> {
        let database = &self.tables.database;
        if self.is_in_doubt {
            let error =
                Error::new(ErrorKind::Io, "an earlier commit failed").at(database.folder().path().display());
            return Err(error.cure("Open the index again; all that was committed is safe"));
        }
        let layouts = segments.iter().map(|segment| Layout::clone(&segment.layout)).collect();
        let view = View::new(settings, slots, vec![database.folder().clone()], segments)?;
        let (sequence, next_table) = (self.sequence + 1, self.tables.next_id());
        self.is_in_doubt = true;
        database.put_commit(&Commit { sequence, next_table, settings, slots, segments: layouts }.encode())?;
        (self.sequence, self.is_in_doubt) = (sequence, false);
        self.view.set(view);
        database.folder().set_head(sequence)?;
        self.delete_garbage()
    }

    /// Deletes the tables that neither the last commit nor any view in this process needs.
    pub fn delete_garbage(&self) -> Result<()> {
        if self.is_in_doubt { Ok(()) } else { self.tables.delete_garbage() }
    }

    /// Like `delete_garbage`, and leaves no trace of it in any file.
    pub fn purge_garbage(&self) -> Result<()> {
        self.delete_garbage()?;
        self.tables.database.purge_recent()
    }

    /// Lets this many more steps of writing succeed, and none after them.
    #[cfg(test)]
    pub fn fail_after(&self, steps: i64) {
        self.tables.database.changes_left.store(steps, std::sync::atomic::Ordering::Relaxed);
    }
}

impl Drop for Store {
    /// What stays is found by the next writer.
    fn drop(&mut self) {
        let _ = self.delete_garbage();
    }
}
