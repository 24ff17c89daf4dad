//! The line between long work and whoever watches it: progress out, cancellation in.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, Result};

/// Something that the user should hear of, though the work goes on.
#[derive(Clone, Copy, Debug)]
pub enum Notice<'a> {
    /// Some input was damaged or left out.
    Problem(&'a Error),
    /// Nothing was lost, but the result may not be what the user expects.
    Warning(&'a str),
}

/// How far the present stage is. `done` and `total` share a unit; a `total` of 0 is unknown.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub stage: &'static str,
    pub done: u64,
    pub total: u64,
    pub documents: u64,
}

type Listener = Box<dyn Fn(Notice<'_>) + Send + Sync>;

/// Cheap to clone; the clones share their state. The default one only counts.
#[derive(Clone, Default)]
pub struct Monitor(Arc<State>);

#[derive(Default)]
struct State {
    stage: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
    documents: AtomicU64,
    problems: AtomicU64,
    cancelled: AtomicBool,
    listener: Option<Listener>,
}

impl Monitor {
    pub fn new(listener: impl Fn(Notice<'_>) + Send + Sync + 'static) -> Self {
        Self(Arc::new(State { listener: Some(Box::new(listener)), ..State::default() }))
    }

    /// Starts a stage, named by a word such as "reading", of `total` steps.
    pub fn begin(&self, stage: &'static str, total: u64) {
        *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
        self.0.total.store(total, Relaxed);
        self.0.done.store(0, Relaxed);
        self.0.documents.store(0, Relaxed);
    }

    pub fn advance(&self, steps: u64) {
        self.0.done.fetch_add(steps, Relaxed);
    }

    pub fn count_documents(&self, documents: u64) {
        self.0.documents.fetch_add(documents, Relaxed);
    }

    pub fn progress(&self) -> Progress {
        Progress {
            stage: *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner),
            done: self.0.done.load(Relaxed),
            total: self.0.total.load(Relaxed),
            documents: self.0.documents.load(Relaxed),
        }
    }

    pub fn problem(&self, problem: &Error) {
        self.0.problems.fetch_add(1, Relaxed);
        self.tell(Notice::Problem(problem));
    }

    pub fn problems(&self) -> u64 {
        self.0.problems.load(Relaxed)
    }

    pub fn warn(&self, warning: &str) {
        self.tell(Notice::Warning(warning));
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Long loops call this often, and stop on its error.
    pub fn check_cancelled(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) { Err(Error::interrupted()) } else { Ok(()) }
    }

    fn tell(&self, notice: Notice<'_>) {
        if let Some(listener) = &self.0.listener {
            listener(notice);
        }
    }
}
