//! Takes due messages from the queue and records how each attempt went.

use super::{push, webhook};
use crate::api::Result;
use crate::server::platform::db::{Connection, query, query_as, row};
use crate::server::platform::deadline;
use crate::server::platform::health::Phase;
use crate::server::platform::keys::Sealed;
use crate::server::platform::senders::{Outcome, Outgoing, Senders};
use crate::server::records::App;
use crate::server::records::message::{self, Channel, Content, Purpose, State};
use domain::code::Code;
use domain::time::{SECOND, Timestamp};
use std::time::Duration;
use tokio::task::JoinSet;

const AT_ONCE: usize = 32;
/// Lets live screens go first, and lets several messages share a commit.
const GATHER_FOR: Duration = Duration::from_millis(20);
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

/// How an attempt went.
struct Attempted {
    id: i64,
    state: State,
    cause: Option<String>,
    attempts: i64,
    timeouts: i64,
    retry_at: Option<Timestamp>,
}

/// One for each channel, so that a dead SMS provider does not hold up mail. When the server is
/// closing, it returns once all that it began is recorded, so that nothing is sent twice.
pub async fn keep_sending(app: App, channel: Channel) {
    let (mut sending, mut unrecorded) = (JoinSet::new(), Vec::new());
    loop {
        let is_closing = app.health.phase() == Phase::Closing;
        let room = if is_closing { 0 } else { AT_ONCE.saturating_sub(sending.len()) };
        if let Ok(claimed) = deadline::within(20, record_and_claim(&app, channel, &unrecorded, room)).await {
            unrecorded.clear();
            for message in claimed {
                sending.spawn(attempt(app.clone(), channel, message));
            }
        }
        if is_closing && sending.is_empty() && unrecorded.is_empty() {
            return;
        }
        tokio::select! {
            () = app.queued[channel as usize].notified() => {}
            Some(attempted) = sending.join_next() => unrecorded.extend(attempted),
            () = app.health.closing(), if !is_closing => {}
            () = tokio::time::sleep(LOOK_EVERY) => {}
        }
        tokio::time::sleep(GATHER_FOR).await;
        unrecorded.extend(std::iter::from_fn(|| sending.try_join_next()).flatten());
    }
}

async fn record_and_claim(
    app: &App,
    channel: Channel,
    attempted: &[Attempted],
    room: usize,
) -> Result<Vec<Claimed>> {
    let due = query("SELECT id FROM messages WHERE channel = $1 AND due_at <= $2 LIMIT 1");
    let has_due =
        room > 0 && due.bind(channel).bind(app.now()).fetch_optional(app.db.pool()).await?.is_some();
    if attempted.is_empty() && !has_due {
        return Ok(Vec::new());
    }
    let mut transaction = app.db.begin().await?;
    if app.db.is_postgres && attempted.len() > 1 {
        // If a case is cancelling the same messages, this gives way before a deadlock could fail the case.
        query("SET LOCAL lock_timeout = '200ms'").execute(&mut *transaction).await?;
    }
    for attempted in attempted {
        record(&mut transaction, attempted).await?;
    }
    let claimed = if has_due { claim(app, &mut transaction, channel, room).await? } else { Vec::new() };
    transaction.commit().await?;
    Ok(claimed)
}

/// A claim lapses by itself, so another server takes over from one that died while sending.
async fn claim(app: &App, db: &mut Connection, channel: Channel, most: usize) -> Result<Vec<Claimed>> {
    let now = app.now();
    // Never waits for a row, so it cannot deadlock with a case that is cancelling its messages.
    let unlocked = if app.db.is_postgres { "FOR UPDATE SKIP LOCKED" } else { "" };
    // Materialised, or PostgreSQL may run the choice again for each row and claim more than the limit.
    Ok(query_as(sqlx::AssertSqlSafe(format!(
        "WITH chosen AS MATERIALIZED
           (SELECT id FROM messages WHERE channel = $4 AND due_at <= $3 ORDER BY due_at, id LIMIT $5 {unlocked})
         UPDATE messages SET state = $1, attempts = attempts + 1, due_at = $2
         WHERE id IN (SELECT id FROM chosen)
         RETURNING id, purpose, sealed_content, attempts, timeouts, expires_at"
    )))
    .bind(State::Sending)
    .bind(now + app.senders.timeout.as_millis() as i64 + 5 * SECOND)
    .bind(now)
    .bind(channel)
    .bind(most as i64)
    .fetch_all(db)
    .await?)
}

async fn attempt(app: App, channel: Channel, claimed: Claimed) -> Attempted {
    let Claimed { id, purpose, attempts, mut timeouts, expires_at, .. } = claimed;
    let (state, cause) = if expires_at <= app.now() {
        (State::Expired, None)
    } else if let Ok(Content { to, text }) = app.keys.open_json(Sealed::MESSAGE, &claimed.sealed_content) {
        let seconds_left = ((expires_at - app.now()) / SECOND).max(1);
        match send(&app, channel, &Outgoing { id, to, subject: purpose.label(), text, seconds_left }).await {
            Outcome::Sent => (State::Sent, Some(String::new())),
            Outcome::Retry(cause) => (State::Queued, Some(cause)),
            Outcome::Refused(cause) => (State::Failed, Some(cause)),
            Outcome::NoAnswer => {
                timeouts += 1;
                let state = if timeouts < MOST_TIMEOUTS { State::Queued } else { State::Unknown };
                (state, Some("送信サービスから応答がありません".into()))
            }
        }
    } else {
        // Another server may have the key that this one lacks.
        (State::Queued, Some("内容を復号できません".into()))
    };
    message::count(channel, state, 1);
    let retry_at =
        (state == State::Queued).then(|| app.now() + LONGEST_WAIT.min(SECOND << (attempts - 1).min(5)));
    Attempted {
        id,
        state,
        cause,
        attempts: attempts - i64::from(state == State::Expired),
        timeouts,
        retry_at,
    }
}

async fn send(app: &App, channel: Channel, message: &Outgoing) -> Outcome {
    let Senders { twilio, gateway, mailer, timeout, .. } = &app.senders;
    let Some(http) = app.senders.http() else {
        return Outcome::Refused("このサーバーにCA証明書がないため、送信できません".into());
    };
    let public_url = app.settings.flags.public_url.as_ref();
    let public_origin = public_url.map(|_| app.settings.origin());
    let attempt = async {
        match (channel, twilio, gateway, mailer) {
            (Channel::Webhook, ..) => webhook::send(http, app, message).await,
            (Channel::Push, ..) => push::send(http, app, message).await,
            (Channel::Sms, Some(twilio), ..) => twilio.send(http, public_origin.as_deref(), message).await,
            (Channel::Sms, _, Some(gateway), _) => gateway.send(http, message).await,
            (Channel::Mail, .., Some(mailer)) => mailer.send(public_url, message).await,
            _ => Outcome::Retry("送信設定がありません".into()),
        }
    };
    tokio::time::timeout(*timeout, attempt).await.unwrap_or(Outcome::NoAnswer)
}

async fn record(db: &mut Connection, attempted: &Attempted) -> Result<()> {
    // A provider's callback may already have said more than we know.
    query(
        "UPDATE messages SET state = $1, cause = COALESCE($2, cause), timeouts = $3, due_at = $4, attempts = $5
         WHERE id = $6 AND state = $7",
    )
    .bind(attempted.state)
    .bind(&attempted.cause)
    .bind(attempted.timeouts)
    .bind(attempted.retry_at)
    .bind(attempted.attempts)
    .bind(attempted.id)
    .bind(State::Sending)
    .execute(db)
    .await?;
    Ok(())
}
