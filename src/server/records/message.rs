//! An SMS, a mail, a push or a webhook.

use crate::server::platform::db::code_columns;
use crate::server::platform::metrics::METRICS;
use crate::server::platform::senders::Senders;
use domain::case::CaseNumber;
use domain::code::{Code, codes};
use domain::phone;
use domain::time::MINUTE;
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
    /// `None` when nothing is configured for it.
    pub fn sender(self, senders: &Senders) -> Option<&'static str> {
        match self {
            Channel::Sms if senders.twilio.is_some() => Some("Twilio"),
            Channel::Sms => senders.gateway.as_ref().map(|_| "HTTPゲートウェイ"),
            Channel::Push => Some("Web Push"),
            Channel::Webhook => Some("HTTP POST"),
            Channel::Mail => senders.mailer.as_ref().map(|_| "SMTP"),
        }
    }

    /// News of an ambulance is misleading when it is late.
    pub(super) fn lasts(self) -> i64 {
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
code_columns!(Channel, Purpose, State);

/// The encrypted part of a message. A stored format.
#[derive(Clone, Serialize, Deserialize)]
pub struct Content {
    pub to: String,
    pub text: String,
}

pub struct Message {
    pub(super) channel: Channel,
    pub(super) purpose: Purpose,
    /// As administrators see it.
    pub recipient: String,
    pub(super) content: Content,
    pub(super) case: Option<CaseNumber>,
    pub(super) topic: String,
}

impl Message {
    pub fn sms(purpose: Purpose, owner: &str, number: String, text: &str) -> Message {
        Message::new(Channel::Sms, purpose, format!("{owner} {}", phone::masked(&number)), number, text)
    }

    pub fn mail(purpose: Purpose, address: &str, text: &str) -> Message {
        Message::new(Channel::Mail, purpose, address.into(), address.into(), text)
    }

    pub fn push(owner: String, to: &impl Serialize, payload: &str) -> Message {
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

pub(super) fn count(channel: Channel, state: State, messages: u64) {
    let labels = [("channel", channel.code().into()), ("state", state.code().into())];
    METRICS.messages.get_or_create(&labels).inc_by(messages);
}

/// Prometheus cannot see the rise of a series that first appears at 1, so it would miss the first failure.
pub fn start_counts() {
    for channel in Channel::ALL {
        for state in [State::Sent, State::Queued, State::Failed, State::Expired, State::Unknown] {
            count(*channel, state, 0);
        }
    }
}
