//! A committed change is read once, then handed to just the streams it concerns.

use super::subscriptions::{Live, Signal, Topic};
use crate::api::Result;
use crate::api::payloads::hospital::DeskUpdate;
use crate::server::care::{alerts, availability, cases, incidents, notices};
use crate::server::platform::deadline;
use crate::server::platform::metrics::METRICS;
use crate::server::records::Change;
use std::sync::Arc;

/// Runs for the life of the server. One task, so that no stream sees changes out of order.
pub async fn deliver(live: Arc<Live>) {
    let Some(mut changes) = live.app.hub.take_changes() else { return };
    let mut waiting = Vec::new();
    while changes.recv_many(&mut waiting, 256).await > 0 {
        let mut delivered = Vec::new();
        for (change, published_at) in waiting.drain(..) {
            // It is read afresh, so once covers every change to it that was already waiting.
            if delivered.contains(&change) {
                continue;
            }
            delivered.push(change);
            match deadline::within(10, fan_out(&live, change)).await {
                Ok(()) => METRICS.delivery_seconds.observe(published_at.elapsed().as_secs_f64()),
                // A screen that missed a change must not go on looking live.
                Err(_) => live.close_all(),
            }
        }
    }
}

async fn fan_out(live: &Live, change: Change) -> Result<()> {
    let app = &live.app;
    match change {
        Change::Heartbeat => {}
        Change::User(user) => live.send(Topic::User(user), &Signal::Recheck),
        Change::Hospital(hospital) => live.send(Topic::Hospital(hospital), &Signal::Recheck),
        Change::Crew(crew) => live.send(Topic::Crew(crew), &Signal::Recheck),
        Change::Notices(hospital) => {
            let notices = notices::current(app, &mut *app.db.read().await?, hospital).await?;
            live.send(Topic::Hospital(hospital), &Signal::Desk(Arc::new(DeskUpdate::Notices(notices))));
        }
        Change::Muted(hospital) => {
            let muted = alerts::muted(&mut *app.db.read().await?, hospital).await?;
            live.send(Topic::Hospital(hospital), &Signal::Desk(Arc::new(DeskUpdate::Muted(muted))));
        }
        Change::Pauses(region) => {
            let board = availability::of_region(app, region).await?;
            live.send(Topic::Pauses(region), &Signal::Pauses(Arc::new(board)));
        }
        Change::CommanderLink(id) => live.send(Topic::CommanderLink(id), &Signal::Recheck),
        Change::Incident(id) => {
            let incident = Arc::new(incidents::load(app, &mut *app.db.read().await?, id).await?);
            let signal = Signal::Incident(incident.clone());
            for topic in
                incident.hospitals().map(Topic::Hospital).chain([Topic::Incidents(incident.region())])
            {
                live.send(topic, &signal);
            }
        }
        // Sent as the case again, which every release's screens know, and only to those who may follow it.
        Change::Position(number) => {
            let case = Arc::new(cases::load(app, &mut *app.db.read().await?, number).await?);
            let (destination, signal) = (case.destination().map(Topic::Hospital), Signal::Case(case.clone()));
            for topic in destination.into_iter().chain([Topic::Case(number), Topic::Cases(case.region())]) {
                live.send(topic, &signal);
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
                live.send(topic, &signal);
            }
        }
    }
    Ok(())
}
