//! The demo's living region: fictional crews and hospitals, who use the same use cases as real ones.

mod crews;
mod hospitals;
mod patients;

use crate::api::{ErrorCode, Result};
use crate::server::platform::health::Phase;
use crate::server::records::fiction_run::Run;
use crate::server::records::{App, Kind, fiction};
use domain::time::{MINUTE, Timestamp};

pub use hospitals::FRONT_PAGE_HOSPITAL;

pub const LASTS: i64 = 20 * MINUTE;
pub const MOST_PATIENTS: usize = patients::SENTENCES.len();

/// Pressing it again while it runs changes nothing.
pub async fn start(app: &App) -> Result<()> {
    if app.kind != Kind::Demo {
        return Err(ErrorCode::NotFound.into());
    }
    let now = app.now();
    app.living.lock().await.get_or_insert_with(|| Run {
        ends_at: now + LASTS,
        registered: 0,
        next_patient_at: now,
        trips: Vec::new(),
        waits: Default::default(),
    });
    Ok(())
}

/// Closes its own cases, so that none goes on sounding an alert.
pub async fn stop(app: &App) {
    let run = app.living.lock().await.take();
    if let Some(run) = run {
        fiction::acting(crews::go_home(app, &run)).await;
    }
}

/// `None` when it is not running.
pub async fn ends_at(app: &App) -> Option<Timestamp> {
    app.living.lock().await.as_ref().map(|run| run.ends_at)
}

/// Does whatever has come due.
pub async fn turn(app: &App) -> Result<()> {
    let mut living = app.living.lock().await;
    if let Some(run) = living.take_if(|run| run.ends_at <= app.now()) {
        fiction::acting(crews::go_home(app, &run)).await;
    }
    match living.as_mut() {
        Some(run) if app.health.phase() == Phase::Serving => fiction::acting(Box::pin(act(app, run))).await,
        _ => Ok(()),
    }
}

async fn act(app: &App, run: &mut Run) -> Result<()> {
    let held = hospitals::held_by_visitors(app).await?;
    hospitals::answer(app, run, &held).await?;
    crews::carry_on(app, run, &held).await;
    crews::take_next_patient(app, run).await
}
