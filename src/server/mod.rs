//! Everything that runs only on the server. Each noun has a module with its use cases and its SQL.

mod admin;
pub mod alerts;
mod announcement;
mod audit;
pub mod auth;
pub mod availability;
mod backup;
pub mod calls;
pub mod cases;
pub mod cli;
mod clock;
mod connections;
mod db;
mod deadline;
mod demo;
pub mod directory;
mod health;
mod heavy;
pub mod http;
mod import;
pub mod incidents;
mod installation;
mod jobs;
mod keys;
mod limits;
mod live;
mod logs;
mod messages;
mod metrics;
pub mod notices;
mod pages;
mod photos;
mod reports;
mod rotation;
mod rules;
mod settings;
mod spreadsheet;
#[cfg(test)]
mod tests;
mod token;
mod write;

use crate::api::{ApiError, ErrorCode};
use crate::domain::time::Timestamp;
use std::sync::Arc;

/// What every request and job shares. Nothing that matters lives only here.
pub struct Shared {
    settings: settings::Settings,
    kind: installation::Kind,
    db: db::Db,
    keys: keys::Keys,
    clock: clock::Clock,
    hub: live::Hub,
    health: health::Health,
    announcement: announcement::Latest,
    audit_batch: audit::Batch,
    limits: limits::Limits,
    protocols: rules::Cache<crate::domain::urgency::Protocol>,
    standards: rules::Cache<crate::domain::standard::Standard>,
    senders: messages::Senders,
}

pub type App = Arc<Shared>;

impl Shared {
    fn now(&self) -> Timestamp {
        self.clock.now()
    }
}

/// Logs a fault of ours and tells the user to ring instead. `cause` must hold no patient content.
fn fault(cause: impl std::fmt::Display) -> ApiError {
    tracing::error!("{cause}");
    metrics::METRICS.faults.inc();
    ErrorCode::Unavailable.into()
}
