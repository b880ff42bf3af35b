use super::audit;
use super::fiction_run::Run;
use super::hub::Hub;
use super::message::Channel;
use crate::server::platform::cache::Cache;
use crate::server::platform::clock::Clock;
use crate::server::platform::db::{Db, code_columns};
use crate::server::platform::health::{Health, Readiness};
use crate::server::platform::keys::Keys;
use crate::server::platform::limits::Limits;
use crate::server::platform::senders::Senders;
use crate::server::platform::settings::Settings;
use domain::code::{Code, codes};
use domain::rules::standard::Standard;
use domain::rules::urgency::Protocol;
use domain::time::Timestamp;
use std::sync::{Arc, Mutex};
use tokio::sync::Notify;

codes! {
    pub enum Kind {
        Demo = "demo", "訓練";
        Real = "real", "本番";
    }
}
code_columns!(Kind);

/// What every request and job shares. Nothing that matters lives only here.
pub struct Shared {
    pub settings: Settings,
    pub kind: Kind,
    pub db: Db,
    pub keys: Keys,
    pub clock: Clock,
    pub hub: Hub,
    pub health: Health,
    pub limits: Limits,
    pub senders: Senders,
    pub protocols: Cache<Protocol>,
    pub standards: Cache<Standard>,
    /// Its text and its end. Every page shows it, including the one that says the database is down.
    pub announcement: Mutex<Option<(String, Timestamp)>>,
    /// The demo's living region, while it runs.
    pub living: tokio::sync::Mutex<Option<Run>>,
    pub(super) audit_batch: audit::Batch,
    /// Wakes each channel's worker.
    pub(super) queued: [Notify; Channel::ALL.len()],
}

pub type App = Arc<Shared>;

impl Shared {
    pub fn new(settings: Settings, kind: Kind, db: Db, keys: Keys, senders: Senders) -> App {
        Arc::new(Shared {
            hub: Hub::new(&db),
            settings,
            kind,
            db,
            keys,
            senders,
            clock: Default::default(),
            health: Default::default(),
            limits: Default::default(),
            protocols: Default::default(),
            standards: Default::default(),
            announcement: Default::default(),
            living: Default::default(),
            audit_batch: Default::default(),
            queued: Default::default(),
        })
    }

    pub fn now(&self) -> Timestamp {
        self.clock.now()
    }

    pub fn readiness(&self) -> Readiness {
        self.health.readiness(self.hub.is_hearing())
    }
}
