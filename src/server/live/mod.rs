//! Live updates. A committed change is read once, then handed to just the streams it concerns.

mod audiences;
mod hub;
mod relay;
mod streams;

pub use audiences::{crew_stream, dispatch_stream, hospital_stream, scene_stream};
pub use hub::Hub;
pub use relay::{listen_to_servers, notify_servers, share_presence};

use super::metrics::METRICS;
use super::{App, alerts, cases, deadline, incidents, notices};
use crate::api::Result;
use crate::api::hospital::DeskUpdate;
use crate::domain::case_number::CaseNumber;
use hub::{Signal, Topic};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Ids only, since it passes through PostgreSQL to the other servers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Case(CaseNumber),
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
    /// Nothing changed. Shows that notifications are getting through.
    Heartbeat,
}

/// Runs for the life of the server. One task, so that no stream sees changes out of order.
pub async fn deliver(app: App) {
    let Some(mut changes) = app.hub.take_changes() else { return };
    let mut waiting = Vec::new();
    while changes.recv_many(&mut waiting, 256).await > 0 {
        let mut delivered = Vec::new();
        for (change, published_at) in waiting.drain(..) {
            // It is read afresh, so once covers every change to it that was already waiting.
            if delivered.contains(&change) {
                continue;
            }
            delivered.push(change);
            match deadline::within(10, fan_out(&app, change)).await {
                Ok(()) => METRICS.delivery_seconds.observe(published_at.elapsed().as_secs_f64()),
                // A screen that missed a change must not go on looking live.
                Err(_) => app.hub.close_all(),
            }
        }
    }
}

async fn fan_out(app: &App, change: Change) -> Result<()> {
    match change {
        Change::Heartbeat => {}
        Change::User(user) => app.hub.send(Topic::User(user), &Signal::Recheck),
        Change::Hospital(hospital) => app.hub.send(Topic::Hospital(hospital), &Signal::Recheck),
        Change::Crew(crew) => app.hub.send(Topic::Crew(crew), &Signal::Recheck),
        Change::Notices(hospital) => {
            let notices = notices::current(app, &mut *app.db.read().await?, hospital).await?;
            app.hub.send(Topic::Hospital(hospital), &Signal::Desk(Arc::new(DeskUpdate::Notices(notices))));
        }
        Change::Muted(hospital) => {
            let muted = alerts::muted(&mut *app.db.read().await?, hospital).await?;
            app.hub.send(Topic::Hospital(hospital), &Signal::Desk(Arc::new(DeskUpdate::Muted(muted))));
        }
        Change::CommanderLink(id) => app.hub.send(Topic::CommanderLink(id), &Signal::Recheck),
        Change::Incident(id) => {
            let incident = Arc::new(incidents::load(app, &mut *app.db.read().await?, id).await?);
            let signal = Signal::Incident(incident.clone());
            for topic in
                incident.hospitals().map(Topic::Hospital).chain([Topic::Incidents(incident.region())])
            {
                app.hub.send(topic, &signal);
            }
        }
        Change::Case(number) => {
            let case = Arc::new(cases::load(app, &mut *app.db.read().await?, number).await?);
            let signal = Signal::Case(case.clone());
            for topic in case
                .hospitals()
                .map(Topic::Hospital)
                .chain([Topic::Case(number), Topic::Cases(case.region())])
            {
                app.hub.send(topic, &signal);
            }
        }
    }
    Ok(())
}
