//! Takes due messages from the queue and records how each attempt went.

use super::senders::Outcome;
use super::{Channel, Content, Purpose, State};
use crate::api::Result;
use crate::domain::time::{SECOND, Timestamp};
use crate::server::App;
use crate::server::db::row;
use crate::server::keys::Sealed;
use std::time::Duration;
use tokio::task::JoinSet;

const AT_ONCE: usize = 16;
const LOOK_EVERY: Duration = Duration::from_millis(500);
const LONGEST_WAIT: i64 = 30 * SECOND;
/// After a time-out the message may have gone. A duplicate is better than a loss, but not ten.
const MOST_TIMEOUTS: i64 = 2;

row! {
    struct Claimed {
        id: i64,
        purpose: Purpose,
        sealed_content: Vec<u8>,
        attempts: i64,
        timeouts: i64,
        expires_at: Timestamp,
    }
}

pub struct Outgoing {
    pub id: i64,
    pub channel: Channel,
    pub purpose: Purpose,
    pub content: Content,
    pub seconds_left: i64,
}

/// One for each channel, so that a dead SMS provider does not hold up mail.
pub async fn keep_sending(app: App, channel: Channel) {
    let mut queued = app.senders.queued.subscribe();
    let mut sending = JoinSet::new();
    loop {
        for message in claim(&app, channel, AT_ONCE - sending.len()).await.unwrap_or_default() {
            sending.spawn(attempt(app.clone(), channel, message));
        }
        tokio::select! {
            _ = queued.changed() => {}
            Some(_) = sending.join_next() => {}
            () = tokio::time::sleep(LOOK_EVERY) => {}
        }
    }
}

/// A claim lapses by itself, so another server takes over from one that died while sending.
async fn claim(app: &App, channel: Channel, most: usize) -> Result<Vec<Claimed>> {
    let now = app.now();
    let due = sqlx::query("SELECT id FROM messages WHERE channel = $1 AND due_at <= $2 LIMIT 1");
    if most == 0 || due.bind(channel).bind(now).fetch_optional(app.db.pool()).await?.is_none() {
        return Ok(Vec::new());
    }
    // Never waits for a row, so it cannot deadlock with a case that is superseding its messages.
    let unlocked = if app.db.is_postgres { "FOR UPDATE SKIP LOCKED" } else { "" };
    Ok(sqlx::query_as(sqlx::AssertSqlSafe(format!(
        "UPDATE messages SET state = $1, attempts = attempts + 1, due_at = $2
         WHERE due_at <= $3
           AND id IN (SELECT id FROM messages WHERE channel = $4 AND due_at <= $3 ORDER BY due_at, id LIMIT $5 {unlocked})
         RETURNING id, purpose, sealed_content, attempts, timeouts, expires_at"
    )))
    .bind(State::Sending)
    .bind(now + app.senders.timeout.as_millis() as i64 + 5 * SECOND)
    .bind(now)
    .bind(channel)
    .bind(most as i64)
    .fetch_all(app.db.writer())
    .await?)
}

async fn attempt(app: App, channel: Channel, claimed: Claimed) -> Result<()> {
    let Claimed { id, purpose, attempts, mut timeouts, expires_at, .. } = claimed;
    let (state, cause) = if expires_at <= app.now() {
        (State::Expired, None)
    } else {
        let content = app.keys.open_json(Sealed::MESSAGE, &claimed.sealed_content)?;
        let seconds_left = ((expires_at - app.now()) / SECOND).max(1);
        match app.senders.send(&app, &Outgoing { id, channel, purpose, content, seconds_left }).await {
            Outcome::Sent => (State::Sent, Some(String::new())),
            Outcome::Retry(cause) => (State::Queued, Some(cause)),
            Outcome::Refused(cause) => (State::Failed, Some(cause)),
            Outcome::NoAnswer => {
                timeouts += 1;
                let state = if timeouts < MOST_TIMEOUTS { State::Queued } else { State::Unknown };
                (state, Some("送信サービスから応答がありません".into()))
            }
        }
    };
    let retry_at = app.now() + LONGEST_WAIT.min(SECOND << (attempts - 1).min(5));
    // A provider's callback may already have said more than we know.
    sqlx::query(
        "UPDATE messages SET state = $1, cause = COALESCE($2, cause), timeouts = $3, due_at = $4, attempts = $5
         WHERE id = $6 AND state = $7",
    )
    .bind(state)
    .bind(cause)
    .bind(timeouts)
    .bind((state == State::Queued).then_some(retry_at))
    .bind(attempts - i64::from(state == State::Expired))
    .bind(id)
    .bind(State::Sending)
    .execute(app.db.writer())
    .await?;
    Ok(())
}
