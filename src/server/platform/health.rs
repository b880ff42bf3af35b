//! Whether this server should be sent work.

use serde::Serialize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use tokio::sync::watch;

pub const TRIAL_EVERY_SECONDS: u64 = 2;
/// With no trial write finished for this long, the database counts as hung.
pub const LONGEST_GAP: Duration = Duration::from_secs(8);
/// A nearly full disk takes the small trial write and refuses a patient, so a failure outlasts a few trials.
const FAILURE_COUNTS_FOR: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Readiness {
    Ready,
    Stopping,
    Database,
    Relay,
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Phase {
    #[default]
    Serving,
    /// Still serving, while a load balancer notices.
    Draining,
    /// Finishing what is under way, and starting nothing.
    Closing,
}

#[derive(Default)]
pub struct Health {
    phase: watch::Sender<Phase>,
    writes: Mutex<Writes>,
}

#[derive(Default)]
struct Writes {
    succeeded_at: Option<Instant>,
    failed_at: Option<Instant>,
}

impl Health {
    fn writes(&self) -> MutexGuard<'_, Writes> {
        self.writes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_write(&self, has_succeeded: bool) {
        let writes = &mut *self.writes();
        *(if has_succeeded { &mut writes.succeeded_at } else { &mut writes.failed_at }) =
            Some(Instant::now());
    }

    /// Answers from memory, so that asking can never hang or add to the load.
    pub fn readiness(&self, is_hearing_changes: bool) -> Readiness {
        let writes = self.writes();
        let within = |at: Option<Instant>, limit| at.is_some_and(|at| at.elapsed() < limit);
        if self.phase() > Phase::Serving {
            Readiness::Stopping
        } else if !within(writes.succeeded_at, LONGEST_GAP) || within(writes.failed_at, FAILURE_COUNTS_FOR) {
            Readiness::Database
        } else if !is_hearing_changes {
            Readiness::Relay
        } else {
            Readiness::Ready
        }
    }

    pub fn phase(&self) -> Phase {
        *self.phase.borrow()
    }

    pub fn enter(&self, phase: Phase) {
        self.phase.send_replace(phase);
    }

    pub async fn closing(&self) {
        _ = self.phase.subscribe().wait_for(|phase| *phase == Phase::Closing).await;
    }
}
