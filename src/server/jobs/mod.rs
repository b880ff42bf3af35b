//! Work that no request waits for. Every job is safe to run on several servers at once.

use super::auth::sessions;
use super::cases::{retention, timers};
use super::{App, audit, calls, incidents, live, messages, photos};
use crate::api::Result;
use crate::domain::code::Code;
use crate::domain::time::DAY;
use std::time::Duration;
use tokio::task::JoinSet;

/// The jobs stop when the returned set is dropped.
pub fn start(app: &App) -> JoinSet<()> {
    let mut jobs = JoinSet::new();
    jobs.spawn(live::deliver(app.clone()));
    jobs.spawn(live::listen_to_other_servers(app.clone()));
    jobs.spawn(every(1, app.clone(), async |app| audit::flush(&app).await));
    jobs.spawn(every(10, app.clone(), async |app| photos::delete_unregistered(&app).await));
    jobs.spawn(every(1, app.clone(), async |app| timers::run_due(&app).await));
    jobs.spawn(every(5, app.clone(), live::share_presence));
    jobs.spawn(every(60, app.clone(), tidy));
    jobs.spawn(every(60, app.clone(), async |app| retention::erase_expired(&app).await));
    for channel in messages::Channel::ALL {
        jobs.spawn(messages::keep_sending(app.clone(), *channel));
    }
    jobs
}

async fn every<F: Future<Output = Result<()>>>(seconds: u64, app: App, job: impl Fn(App) -> F) {
    loop {
        tokio::time::sleep(Duration::from_secs(seconds)).await;
        // A fault is logged where it happens, and the next turn tries again.
        _ = job(app.clone()).await;
    }
}

async fn tidy(app: App) -> Result<()> {
    app.keys.reload();
    app.limits.forget_idle();
    incidents::erase_expired(&app).await?;
    calls::erase_expired(&app).await?;
    for (sql, age) in [
        ("DELETE FROM ceremonies WHERE expires_at <= $1", 0),
        ("DELETE FROM invitations WHERE expires_at <= $1", 0),
        ("DELETE FROM password_resets WHERE expires_at <= $1", 0),
        ("DELETE FROM servers WHERE expires_at <= $1", 0),
        ("DELETE FROM attempts WHERE expires_at <= $1", 0),
        ("DELETE FROM messages WHERE case_id IS NULL AND created_at <= $1", 30 * DAY),
        ("DELETE FROM sessions WHERE seen_at <= $1", sessions::IDLE_LIMIT),
    ] {
        sqlx::query(sql).bind(app.now() - age).execute(app.db.writer()).await?;
    }
    Ok(())
}
