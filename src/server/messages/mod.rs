//! Outgoing messages. They are queued in the transaction that causes them and sent afterwards, so
//! a crash loses none and no provider can delay a registration.

mod gateway;
pub mod log;
mod mail;
pub mod push;
mod senders;
pub mod twilio;
mod worker;

pub use senders::{Outcome, SenderFlags, Senders};
pub use worker::{Outgoing, keep_sending};

use super::installation::Kind;
use super::keys::Sealed;
use super::write::Write;
use crate::api::Result;
use crate::domain::case_number::CaseNumber;
use crate::domain::code::codes;
use crate::domain::time::MINUTE;
use crate::domain::{phone, sms};
use serde::{Deserialize, Serialize};

codes! {
    pub enum Channel {
        Sms = "sms", "SMS";
        Mail = "mail", "メール";
        Push = "push", "プッシュ通知";
        Webhook = "webhook", "Webhook";
    }
}

impl Channel {
    /// News of an ambulance is misleading when it is late.
    fn lasts(self) -> i64 {
        match self {
            Channel::Sms => 10 * MINUTE,
            Channel::Mail => 20 * MINUTE,
            Channel::Push => 3 * MINUTE,
            Channel::Webhook => 60 * MINUTE,
        }
    }
}

codes! {
    pub enum Purpose {
        Registered = "registered", "患者登録完了";
        Request = "request", "患者登録通知";
        Answer = "answer", "受入可否回答";
        Confirmed = "confirmed", "受入確定";
        Withdrawn = "withdrawn", "受入確定取り下げ";
        ConfirmedElsewhere = "confirmed_elsewhere", "他院受入確定";
        WithdrawnElsewhere = "withdrawn_elsewhere", "他院受入確定取り下げ";
        Alert = "alert", "アラート";
        Alarm = "alarm", "搬送先の不一致";
        NotComing = "not_coming", "来院の取り消し";
        Prompt = "prompt", "継続の確認";
        Ended = "ended", "終了";
        Incident = "incident", "多数傷病者事案";
        Connection = "connection", "システム連携";
        Invitation = "invitation", "招待";
        PasswordReset = "password_reset", "パスワード再設定";
        Test = "test", "テスト";
    }
}

codes! {
    pub enum State {
        Queued = "queued", "送信待ち";
        Sending = "sending", "送信中";
        Sent = "sent", "送信済み";
        Delivered = "delivered", "到達";
        Failed = "failed", "失敗";
        /// The provider never answered, so it may or may not have gone.
        Unknown = "unknown", "結果不明";
        Expired = "expired", "期限切れ";
        NoSender = "no_sender", "未送信（送信設定なし）";
    }
}

/// The encrypted part of a message. A stored format.
#[derive(Clone, Serialize, Deserialize)]
pub struct Content {
    pub to: String,
    pub text: String,
}

pub struct Message {
    channel: Channel,
    purpose: Purpose,
    /// As administrators see it.
    recipient: String,
    content: Content,
    case: Option<CaseNumber>,
    topic: String,
}

impl Message {
    pub fn sms(purpose: Purpose, owner: &str, number: String, text: &str) -> Message {
        Message::new(Channel::Sms, purpose, format!("{owner} {}", phone::masked(&number)), number, text)
    }

    pub fn mail(purpose: Purpose, address: &str, text: &str) -> Message {
        Message::new(Channel::Mail, purpose, address.into(), address.into(), text)
    }

    pub fn push(owner: String, to: &push::Subscription, payload: &str) -> Message {
        Message::new(Channel::Push, Purpose::Alert, owner, serde_json::json!(to).to_string(), payload)
    }

    pub fn webhook(name: String, destination: i64, body: &str) -> Message {
        Message::new(Channel::Webhook, Purpose::Connection, name, destination.to_string(), body)
    }

    fn new(channel: Channel, purpose: Purpose, recipient: String, to: String, text: &str) -> Message {
        Message {
            channel,
            purpose,
            recipient,
            content: Content { to, text: text.into() },
            case: None,
            topic: String::new(),
        }
    }

    pub fn on(self, case: CaseNumber, topic: &str) -> Message {
        Message { case: Some(case), topic: topic.into(), ..self }
    }
}

pub async fn queue(write: &mut Write, region: Option<i64>, mut message: Message) -> Result<()> {
    let app = write.app.clone();
    let text = &mut message.content.text;
    let drill = if app.kind == Kind::Demo && !text.starts_with("【訓練】") { "【訓練】" } else { "" };
    *text = match message.channel {
        Channel::Sms => sms::fit(&format!("{drill}【Hanso】{text}")),
        Channel::Mail => format!("{drill}{text}"),
        Channel::Push | Channel::Webhook => text.clone(),
    };
    let can_send = app.senders.describe(message.channel).is_some();
    sqlx::query(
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

/// Stops earlier messages on a topic from being tried again, now that they would mislead.
pub async fn supersede(write: &mut Write, case: CaseNumber, topic: &str) -> Result<()> {
    sqlx::query(
        "UPDATE messages SET expires_at = $1 WHERE case_id = $2 AND topic = $3 AND due_at IS NOT NULL",
    )
    .bind(write.now)
    .bind(case)
    .bind(topic)
    .execute(write.db())
    .await?;
    Ok(())
}

pub async fn count_waiting(app: &super::App) -> Result<i64> {
    let sql = "SELECT COUNT(*) FROM messages WHERE due_at IS NOT NULL";
    Ok(sqlx::query_scalar(sql).fetch_one(app.db.pool()).await?)
}
