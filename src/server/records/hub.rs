//! Carries word of each committed change to every server's streams, and knows which hospitals have one.

use crate::api::Result;
use crate::server::platform::db::{Connection, Db, query};
use crate::server::platform::token;
use domain::case::CaseNumber;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use tokio::sync::{mpsc, watch};

pub const POSTGRES_CHANNEL: &str = "hanso";

/// Ids only, since it passes through PostgreSQL to the other servers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Case(CaseNumber),
    /// The case's ambulance moved.
    Position(CaseNumber),
    Incident(i64),
    /// A user's right to an open stream may have ended.
    User(i64),
    /// Likewise for every user of a hospital.
    Hospital(i64),
    /// Likewise for every phone of a crew.
    Crew(i64),
    /// Likewise for the link to an incident.
    CommanderLink(i64),
    /// A hospital's notices changed.
    Notices(i64),
    /// So did its choice of sounds.
    Muted(i64),
    /// A hospital of this region paused or resumed.
    Pauses(i64),
    /// Nothing changed. Shows that notifications are getting through.
    Heartbeat,
}

pub struct Hub {
    /// Names this server to the others.
    pub id: String,
    is_relayed: bool,
    changes: mpsc::UnboundedSender<(Change, Instant)>,
    undelivered: Mutex<Option<mpsc::UnboundedReceiver<(Change, Instant)>>>,
    /// Whether changes are getting through from PostgreSQL.
    pub hearing: watch::Sender<bool>,
    presence: Mutex<Presence>,
}

/// The hospitals that have a live screen.
#[derive(Default)]
pub struct Presence {
    pub here: HashSet<i64>,
    /// On other servers.
    pub elsewhere: HashSet<i64>,
}

impl Hub {
    pub fn new(db: &Db) -> Hub {
        let (changes, receiver) = mpsc::unbounded_channel();
        Hub {
            id: token::new(),
            is_relayed: db.is_postgres,
            changes,
            undelivered: Mutex::new(Some(receiver)),
            hearing: watch::Sender::new(!db.is_postgres),
            presence: Mutex::default(),
        }
    }

    pub fn is_hearing(&self) -> bool {
        *self.hearing.borrow()
    }

    pub async fn until_hearing(&self) {
        _ = self.hearing.subscribe().wait_for(|is_hearing| *is_hearing).await;
    }

    /// PostgreSQL delivers these only if the transaction commits.
    pub async fn notify_servers(&self, db: &mut Connection, changes: &[Change]) -> Result<()> {
        for change in changes.iter().filter(|_| self.is_relayed) {
            let payload = serde_json::json!([self.id, change]).to_string();
            let notify = query("SELECT CAST(pg_notify($1, $2) AS TEXT)");
            notify.bind(POSTGRES_CHANNEL).bind(payload).execute(&mut *db).await?;
        }
        Ok(())
    }

    pub fn publish(&self, change: Change) {
        // Fails only while shutting down.
        _ = self.changes.send((change, Instant::now()));
    }

    pub fn take_changes(&self) -> Option<mpsc::UnboundedReceiver<(Change, Instant)>> {
        self.undelivered.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn presence(&self) -> MutexGuard<'_, Presence> {
        self.presence.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_screen(&self, hospital: i64) -> bool {
        let presence = self.presence();
        presence.here.contains(&hospital) || presence.elsewhere.contains(&hospital)
    }
}
