//! Work that no request waits for. Every job is safe to run on several servers at once.

use crate::api::Result;
use crate::server::auth::sessions;
use crate::server::care::cases::{retention, timers};
use crate::server::care::media::photos;
use crate::server::care::{announcement, calls, incidents, living};
use crate::server::platform::db::query;
use crate::server::platform::{deadline, health};
use crate::server::records::{App, Kind, message, reads, sending};
use crate::server::web::live::{self, Live};
use domain::code::Code;
use domain::time::DAY;
use std::sync::Arc;
use std::time::Duration;
use tokio::task::JoinSet;

/// A turn that takes longer is cut short, and the next one carries on.
const LONGEST_TURN_SECONDS: u64 = 60;

/// They stop when this is dropped.
pub struct Jobs {
    senders: JoinSet<()>,
    _others: JoinSet<()>,
}

impl Jobs {
    /// Returns once the server is ready for requests, or has had a fair chance to be.
    pub async fn start(live: &Arc<Live>) -> Jobs {
        let app = &live.app;
        let (mut senders, mut jobs) = (JoinSet::new(), JoinSet::new());
        jobs.spawn(live::deliver(live.clone()));
        jobs.spawn(live::listen_to_servers(live.clone()));
        jobs.spawn(every(1, app.clone(), async |app| reads::flush(&app).await));
        jobs.spawn(every(10, app.clone(), async |app| photos::delete_unregistered(&app).await));
        jobs.spawn(every(1, app.clone(), async |app| timers::run_due(&app).await));
        jobs.spawn(every(health::TRIAL_EVERY_SECONDS, app.clone(), try_database));
        jobs.spawn(every(2, app.clone(), async |app| announcement::refresh(&app).await));
        jobs.spawn(every(60, app.clone(), tidy));
        jobs.spawn(every(60, app.clone(), async |app| retention::erase_expired(&app).await));
        jobs.spawn(every(60, app.clone(), async |app| incidents::erase_expired(&app).await));
        jobs.spawn(every(60, app.clone(), async |app| calls::erase_expired(&app).await));
        if app.kind == Kind::Demo {
            jobs.spawn(every(1, app.clone(), async |app| living::turn(&app).await));
        }
        for channel in message::Channel::ALL {
            senders.spawn(sending::keep_sending(app.clone(), *channel));
        }
        let first_turns = async {
            app.hub.until_hearing().await;
            try_database(app.clone()).await?;
            announcement::refresh(app).await
        };
        _ = deadline::within(10, first_turns).await;
        Jobs { senders, _others: jobs }
    }

    /// Once the server is closing, waits for the messages that are being sent.
    pub async fn finish_sending(&mut self) {
        while self.senders.join_next().await.is_some() {}
    }
}

async fn every<F: Future<Output = Result<()>>>(seconds: u64, app: App, job: impl Fn(App) -> F) {
    loop {
        tokio::time::sleep(Duration::from_secs(seconds)).await;
        // A fault is logged where it happens, and the next turn tries again.
        _ = deadline::within(LONGEST_TURN_SECONDS, job(app.clone())).await;
    }
}

async fn tidy(app: App) -> Result<()> {
    app.keys.reload();
    app.limits.forget_idle();
    for (sql, age) in [
        ("DELETE FROM ceremonies WHERE expires_at <= $1", 0),
        ("DELETE FROM invitations WHERE expires_at <= $1", 0),
        ("DELETE FROM password_resets WHERE expires_at <= $1", 0),
        ("DELETE FROM servers WHERE expires_at <= $1", 0),
        ("DELETE FROM attempts WHERE expires_at <= $1", 0),
        ("DELETE FROM messages WHERE case_id IS NULL AND created_at <= $1", 30 * DAY),
        ("DELETE FROM sessions WHERE seen_at <= $1", sessions::IDLE_LIMIT),
    ] {
        query(sql).bind(app.now() - age).execute(app.db.writer()).await?;
    }
    Ok(())
}

/// The trial write is this server's entry in the list of servers.
async fn try_database(app: App) -> Result<()> {
    let written = deadline::within(health::LONGEST_GAP.as_secs(), live::share_presence(&app)).await;
    app.health.note_write(written.is_ok());
    written
}
