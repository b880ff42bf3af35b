//! Which open streams want to hear of what.

use super::Change;
use crate::api::hospital::DeskUpdate;
use crate::api::{ErrorCode, Result};
use crate::domain::case_number::CaseNumber;
use crate::server::App;
use crate::server::cases::Case;
use crate::server::db::Db;
use crate::server::health::Phase;
use crate::server::metrics::METRICS;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use tokio::sync::{Semaphore, SemaphorePermit, mpsc, watch};

/// A stream this far behind is closed, so a stalled reader cannot grow memory. Its screen
/// reconnects and takes a new snapshot.
const BACKLOG: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Topic {
    Hospital(i64),
    Case(CaseNumber),
    User(i64),
    Crew(i64),
    /// Of a region.
    Cases(i64),
    /// Of a region.
    Incidents(i64),
    CommanderLink(i64),
}

#[derive(Clone)]
pub enum Signal {
    Case(Arc<Case>),
    Incident(Arc<crate::server::incidents::Stored>),
    /// The same for every stream of one hospital.
    Desk(Arc<DeskUpdate>),
    /// Check the stream's credential again.
    Recheck,
}

pub struct Hub {
    /// Names this server to the others.
    pub(super) id: String,
    changes: mpsc::UnboundedSender<(Change, Instant)>,
    /// Whether changes are getting through from PostgreSQL.
    pub(super) hearing: watch::Sender<bool>,
    turns: Semaphore,
    inner: Mutex<Inner>,
}

#[derive(Default)]
struct Inner {
    undelivered: Option<mpsc::UnboundedReceiver<(Change, Instant)>>,
    last_id: u64,
    streams: HashMap<u64, mpsc::Sender<Signal>>,
    by_topic: HashMap<Topic, Vec<u64>>,
    /// Hospitals with a live screen on another server.
    elsewhere: HashSet<i64>,
}

impl Hub {
    pub fn new(db: &Db) -> Hub {
        let (changes, receiver) = mpsc::unbounded_channel();
        Hub {
            id: crate::server::token::new(),
            changes,
            hearing: watch::Sender::new(!db.is_postgres),
            turns: Semaphore::new(db.pool().options().get_max_connections() as usize / 2),
            inner: Mutex::new(Inner { undelivered: Some(receiver), ..Inner::default() }),
        }
    }

    /// Held while a screen takes a snapshot or checks itself. Ten thousand can want to at once, and
    /// queueing here leaves half the database's connections to registrations.
    pub async fn turn(&self) -> Option<SemaphorePermit<'_>> {
        self.turns.acquire().await.ok()
    }

    pub(super) fn turn_if_free(&self) -> Option<SemaphorePermit<'_>> {
        self.turns.try_acquire().ok()
    }

    pub fn is_hearing(&self) -> bool {
        *self.hearing.borrow()
    }

    pub async fn until_hearing(&self) {
        _ = self.hearing.subscribe().wait_for(|is_hearing| *is_hearing).await;
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn publish(&self, change: Change) {
        // Fails only while shutting down.
        _ = self.changes.send((change, Instant::now()));
    }

    pub(super) fn take_changes(&self) -> Option<mpsc::UnboundedReceiver<(Change, Instant)>> {
        self.lock().undelivered.take()
    }

    pub(super) fn send(&self, topic: Topic, signal: &Signal) {
        let Inner { streams, by_topic, .. } = &mut *self.lock();
        for id in by_topic.get(&topic).into_iter().flatten() {
            if streams.get(id).is_some_and(|stream| stream.try_send(signal.clone()).is_err()) {
                streams.remove(id);
                METRICS.streams_dropped.inc();
            }
        }
    }

    pub fn has_screen(&self, hospital: i64) -> bool {
        let inner = self.lock();
        let here = inner.by_topic.get(&Topic::Hospital(hospital));
        here.is_some_and(|ids| ids.iter().any(|id| inner.streams.contains_key(id)))
            || inner.elsewhere.contains(&hospital)
    }

    pub(super) fn hospitals_here(&self) -> Vec<i64> {
        self.lock()
            .by_topic
            .keys()
            .filter_map(|topic| if let Topic::Hospital(id) = topic { Some(*id) } else { None })
            .collect()
    }

    pub(super) fn set_hospitals_elsewhere(&self, hospitals: HashSet<i64>) {
        self.lock().elsewhere = hospitals;
    }

    pub fn close_all(&self) {
        self.lock().streams.clear();
    }
}

pub struct Subscription {
    app: App,
    id: u64,
    topics: Vec<Topic>,
    pub signals: mpsc::Receiver<Signal>,
}

impl Subscription {
    /// Refused while changes would not reach it, so that its screen does not look live.
    pub fn new(app: &App, topics: Vec<Topic>) -> Result<Subscription> {
        let (sender, signals) = mpsc::channel(BACKLOG);
        let mut inner = app.hub.lock();
        // Under the lock, since each of these is followed by `close_all`.
        if !app.hub.is_hearing() || app.health.phase() == Phase::Closing {
            return Err(ErrorCode::Unavailable.into());
        }
        inner.last_id += 1;
        let id = inner.last_id;
        inner.streams.insert(id, sender);
        METRICS.streams.inc();
        for topic in &topics {
            inner.by_topic.entry(*topic).or_default().push(id);
        }
        Ok(Subscription { app: app.clone(), id, topics, signals })
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let mut inner = self.app.hub.lock();
        inner.streams.remove(&self.id);
        METRICS.streams.dec();
        for topic in &self.topics {
            let ids = inner.by_topic.entry(*topic).or_default();
            ids.retain(|id| *id != self.id);
            if ids.is_empty() {
                inner.by_topic.remove(topic);
            }
        }
    }
}
