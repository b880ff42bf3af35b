//! Outgoing messages. They are queued in the transaction that causes them and sent afterwards, so
//! a crash loses none and no provider can delay a registration.

use super::message::{self, Channel, Message, State};
use super::{App, Kind, Write, fiction};
use crate::api::Result;
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::keys::Sealed;
use domain::case::CaseNumber;
use domain::sms;

pub async fn add(write: &mut Write, region: Option<i64>, mut message: Message) -> Result<()> {
    let app = write.app.clone();
    let text = &mut message.content.text;
    let drill = if app.kind == Kind::Demo && !text.starts_with("【訓練】") { "【訓練】" } else { "" };
    *text = match message.channel {
        Channel::Sms => sms::fit(&format!("{drill}【Hanso】{text}")),
        Channel::Mail => format!("{drill}{text}"),
        Channel::Push | Channel::Webhook => text.clone(),
    };
    let can_send =
        message.channel.sender(&app.senders).is_some() && !fiction::owns(write, message.case).await?;
    query(
        "INSERT INTO messages
         (region_id, case_id, channel, purpose, topic, recipient, sealed_content, state, created_at, due_at, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
    )
    .bind(region)
    .bind(message.case)
    .bind(message.channel)
    .bind(message.purpose)
    .bind(message.topic)
    .bind(message.recipient)
    .bind(app.keys.seal_json(Sealed::MESSAGE, &message.content)?)
    .bind(if can_send { State::Queued } else { State::NoSender })
    .bind(write.now)
    .bind(can_send.then_some(write.now))
    .bind(write.now + message.channel.lasts())
    .execute(write.db())
    .await?;
    if can_send && !write.channels.contains(&message.channel) {
        write.channels.push(message.channel);
    }
    Ok(())
}

pub async fn count_waiting(app: &App) -> Result<i64> {
    let sql = "SELECT COUNT(*) FROM messages WHERE due_at IS NOT NULL";
    Ok(query_scalar(sql).fetch_one(app.db.pool()).await?)
}

/// Stops a case's unsent messages on these topics from being tried again, now that they would mislead.
pub async fn cancel(write: &mut Write, case: CaseNumber, topics: &[&str]) -> Result<()> {
    let list: Vec<String> = (3..).take(topics.len()).map(|n| format!("${n}")).collect();
    let expire = query(sqlx::AssertSqlSafe(format!(
        "UPDATE messages SET expires_at = $1 WHERE case_id = $2 AND due_at IS NOT NULL AND topic IN ({})",
        list.join(", ")
    )));
    let expire = topics.iter().fold(expire.bind(write.now).bind(case), |expire, topic| expire.bind(topic));
    expire.execute(write.db()).await?;
    Ok(())
}

/// A provider's reports repeat and arrive out of order, so a state only ever moves forward.
pub async fn note_sms_report(app: &App, message: i64, state: State, cause: &str) -> Result<()> {
    let further = if state == State::Sent { State::Failed } else { State::Delivered };
    let sql =
        "UPDATE messages SET state = $1, cause = $2, due_at = NULL WHERE id = $3 AND state NOT IN ($4, $5)";
    let update = query(sql).bind(state).bind(cause).bind(message).bind(further).bind(State::Delivered);
    if update.execute(app.db.writer()).await?.rows_affected() > 0 && state == State::Failed {
        message::count(Channel::Sms, state, 1);
    }
    Ok(())
}
