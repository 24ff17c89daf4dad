//! The one thread that changes the index. Changes that wait together share a commit, and each is
//! answered only after it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, unbounded};
use nearkin::internal::text::ShingleSet;
use nearkin::{Added, Document, IndexWriter, Match, Result, SimilarOptions};
use tokio::sync::oneshot;

use super::call::{Call, Job};
use super::failure::{Answer, Failure};

/// Each add-if-new is compared with all others of its group, so groups stay small.
const MOST_CHANGES_PER_COMMIT: usize = 64;

pub enum Change {
    Put(Document),
    /// Put the document, unless the index has one this similar.
    PutIfNew {
        document: Document,
        threshold: f64,
    },
    Batch(Vec<Document>),
    Remove(String),
}

pub enum Outcome {
    Added(Added),
    Duplicate(Vec<Match>),
    Removed(bool),
}

struct Order {
    change: Change,
    /// Keeps the request's place, which is what bounds the queue.
    job: Arc<Job>,
    reply: oneshot::Sender<Result<Outcome>>,
}

pub struct Writer(Mutex<Option<(Sender<Order>, JoinHandle<()>)>>);

impl Writer {
    pub fn start(writer: IndexWriter) -> Result<Self> {
        let (orders, received) = unbounded();
        let thread =
            std::thread::Builder::new().name("writer".into()).spawn(move || write_all(writer, &received))?;
        Ok(Self(Mutex::new(Some((orders, thread)))))
    }

    /// When this succeeds, the change is on disk and visible to every query.
    pub async fn change(&self, call: &Call, change: Change) -> Answer<Outcome> {
        let (reply, outcome) = oneshot::channel();
        let order = Order { change, job: call.job.clone(), reply };
        // Without a thread to take it, the order is dropped, and so is its reply.
        let _ = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .as_ref()
            .map(|(orders, _)| orders.send(order).is_ok());
        let outcome = call.in_time("the change, which may yet be made, was not confirmed", outcome).await?;
        Ok(outcome
            .map_err(|_| Failure::internal("the index's writer has stopped. Restart the server."))??)
    }

    pub fn is_running(&self) -> bool {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .as_ref()
            .is_some_and(|(_, thread)| !thread.is_finished())
    }

    /// Waits for the last commit, and closes the index.
    pub fn finish(&self) {
        let running = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some((orders, thread)) = running {
            drop(orders);
            let _ = thread.join();
        }
    }
}

fn write_all(mut writer: IndexWriter, orders: &Receiver<Order>) {
    let mut waiting = VecDeque::new();
    loop {
        if waiting.is_empty() {
            let Ok(first) = orders.recv() else { return };
            waiting.push_back(first);
        }
        waiting.extend(orders.try_iter());
        waiting.retain(|order| order.job.monitor.check_cancelled().is_ok());

        let mut tried = 0;
        let changes =
            waiting.iter().take(MOST_CHANGES_PER_COMMIT).map(|order| &order.change).inspect(|_| tried += 1);
        match commit_group(&mut writer, changes) {
            Ok(outcomes) => {
                for (order, outcome) in waiting.drain(..outcomes.len()).zip(outcomes) {
                    let _ = order.reply.send(Ok(outcome));
                }
            }
            // The whole group was dropped. One at a time, only the change at fault fails.
            Err(_) => {
                for order in waiting.drain(..tried) {
                    let outcome =
                        commit_group(&mut writer, [&order.change]).map(|mut outcomes| outcomes.remove(0));
                    let _ = order.reply.send(outcome);
                }
            }
        }
    }
}

/// Commits the first of `changes`, and as many more as can be decided without seeing those before them.
fn commit_group<'a>(
    writer: &mut IndexWriter,
    changes: impl IntoIterator<Item = &'a Change>,
) -> Result<Vec<Outcome>> {
    let mut group = Group::default();
    let applied = changes
        .into_iter()
        .map_while(|change| group.apply(writer, change).transpose())
        .collect::<Result<_>>();
    applied.and_then(|outcomes| writer.commit().map(|()| outcomes)).inspect_err(|_| writer.rollback())
}

/// The changes that await a commit, which a search of the index does not see yet.
#[derive(Default)]
struct Group<'a> {
    ids: Vec<&'a str>,
    /// Texts that were put; those that an add-if-new has needed are in `sets` instead.
    texts: Vec<&'a str>,
    sets: Vec<ShingleSet>,
    has_batch: bool,
}

impl<'a> Group<'a> {
    /// `None` if the outcome depends on this group, so that the change must wait for the next.
    fn apply(&mut self, writer: &mut IndexWriter, change: &'a Change) -> Result<Option<Outcome>> {
        let outcome = match change {
            Change::Put(document) => {
                self.ids.push(&document.id);
                self.texts.push(&document.text);
                writer.add([document.clone()]).map(Outcome::Added)
            }
            Change::PutIfNew { document, threshold } => return self.put_if_new(writer, document, *threshold),
            Change::Batch(documents) => {
                self.has_batch = true;
                writer.add(documents.iter().cloned()).map(Outcome::Added)
            }
            Change::Remove(id) => {
                self.ids.push(id);
                writer.remove([id]).map(|removed| Outcome::Removed(removed > 0))
            }
        };
        outcome.map(Some)
    }

    fn put_if_new(
        &mut self,
        writer: &mut IndexWriter,
        document: &'a Document,
        threshold: f64,
    ) -> Result<Option<Outcome>> {
        let index = writer.index();
        let shingling = index.settings().shingling();
        self.sets.extend(self.texts.drain(..).map(|text| shingling.set(text)));
        let set = shingling.set(&document.text);
        if self.has_batch || self.sets.iter().any(|waiting| set.overlap(waiting).jaccard() >= threshold) {
            return Ok(None);
        }
        let mut options = SimilarOptions::default();
        options.threshold = Some(threshold);
        let matches = index.similar(document, &options)?.matches;
        if matches.iter().any(|found| self.ids.contains(&found.id.as_str())) {
            return Ok(None);
        }
        if !matches.is_empty() {
            return Ok(Some(Outcome::Duplicate(matches)));
        }
        self.ids.push(&document.id);
        self.sets.push(set);
        writer.add([document.clone()]).map(|added| Some(Outcome::Added(added)))
    }
}
