//! Which open streams want to hear of what.

use crate::api::payloads::availability::Availability;
use crate::api::payloads::hospital::DeskUpdate;
use crate::api::{ErrorCode, Result};
use crate::server::care::cases::StoredCase;
use crate::server::care::incidents;
use crate::server::platform::health::Phase;
use crate::server::platform::metrics::METRICS;
use crate::server::records::App;
use domain::case::CaseNumber;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::{Semaphore, SemaphorePermit, mpsc};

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
    /// Of a region.
    Pauses(i64),
    CommanderLink(i64),
}

#[derive(Clone)]
pub enum Signal {
    Case(Arc<StoredCase>),
    Incident(Arc<incidents::Stored>),
    /// The same for every stream of one hospital.
    Desk(Arc<DeskUpdate>),
    Pauses(Arc<Availability>),
    /// Check the stream's credential again.
    Recheck,
}

/// This server's open streams.
pub struct Live {
    pub app: App,
    turns: Semaphore,
    inner: Mutex<Inner>,
}

#[derive(Default)]
struct Inner {
    last_id: u64,
    streams: HashMap<u64, (mpsc::Sender<Signal>, Vec<Topic>)>,
    by_topic: HashMap<Topic, Vec<u64>>,
}

impl Live {
    pub fn new(app: &App) -> Arc<Live> {
        let turns = Semaphore::new(app.db.pool().options().get_max_connections() as usize / 2);
        Arc::new(Live { app: app.clone(), turns, inner: Mutex::default() })
    }

    /// Held while a screen takes a snapshot or checks itself. Ten thousand can want to at once, and
    /// queueing here leaves half the database's connections to registrations.
    pub async fn turn(&self) -> Option<SemaphorePermit<'_>> {
        self.turns.acquire().await.ok()
    }

    pub(super) fn turn_if_free(&self) -> Option<SemaphorePermit<'_>> {
        self.turns.try_acquire().ok()
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Refused while changes would not reach it, so that its screen does not look live.
    pub(super) fn subscribe(self: &Arc<Live>, topics: Vec<Topic>) -> Result<Subscription> {
        let (sender, signals) = mpsc::channel(BACKLOG);
        let mut inner = self.lock();
        // Under the lock, since each of these is followed by `close_all`.
        if !self.app.hub.is_hearing() || self.app.health.phase() == Phase::Closing {
            return Err(ErrorCode::Unavailable.into());
        }
        inner.last_id += 1;
        let id = inner.last_id;
        for topic in &topics {
            inner.by_topic.entry(*topic).or_default().push(id);
            if let Topic::Hospital(hospital) = topic {
                self.app.hub.presence().here.insert(*hospital);
            }
        }
        inner.streams.insert(id, (sender, topics));
        METRICS.streams.inc();
        Ok(Subscription { live: self.clone(), id, signals })
    }

    pub(super) fn send(&self, topic: Topic, signal: &Signal) {
        let mut inner = self.lock();
        let is_stalled =
            |id: &u64| inner.streams.get(id).is_some_and(|(to, _)| to.try_send(signal.clone()).is_err());
        let stalled: Vec<u64> =
            inner.by_topic.get(&topic).into_iter().flatten().copied().filter(is_stalled).collect();
        for id in stalled {
            self.close(&mut inner, id);
            METRICS.streams_dropped.inc();
        }
    }

    fn close(&self, inner: &mut Inner, id: u64) {
        let Some((_, topics)) = inner.streams.remove(&id) else { return };
        for topic in topics {
            let ids = inner.by_topic.entry(topic).or_default();
            ids.retain(|other| *other != id);
            if ids.is_empty() {
                inner.by_topic.remove(&topic);
                if let Topic::Hospital(hospital) = topic {
                    self.app.hub.presence().here.remove(&hospital);
                }
            }
        }
    }

    pub fn close_all(&self) {
        let mut inner = self.lock();
        inner.streams.clear();
        inner.by_topic.clear();
        self.app.hub.presence().here.clear();
    }
}

pub struct Subscription {
    pub live: Arc<Live>,
    id: u64,
    pub signals: mpsc::Receiver<Signal>,
}

impl Drop for Subscription {
    fn drop(&mut self) {
        self.live.close(&mut self.live.lock(), self.id);
        METRICS.streams.dec();
    }
}
