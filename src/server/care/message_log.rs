//! What administrators see of messages: state and cause, never the text.

use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::platform::db::{query_as, query_scalar, row};
use crate::server::records::audit::Action;
use crate::server::records::message::{Channel, Message, Purpose, State};
use crate::server::records::{App, Write, queue};
use domain::case::CaseNumber;
use domain::phone;
use domain::time::{DAY, Timestamp};

pub const PAGE: i64 = 100;

row! {
    pub struct Line {
        pub id: i64,
        pub created_at: Timestamp,
        pub channel: Channel,
        pub purpose: Purpose,
        pub case_id: Option<CaseNumber>,
        pub recipient: String,
        pub state: State,
        pub attempts: i64,
        pub cause: String,
    }
}

/// Newest first.
pub async fn list(app: &App, admin: &Admin, state: Option<State>, before: Option<i64>) -> Result<Vec<Line>> {
    Ok(query_as(
        "SELECT id, created_at, channel, purpose, case_id, recipient, state, attempts, cause FROM messages
         WHERE ($1 IS NULL OR region_id = $1) AND ($2 IS NULL OR state = $2) AND id < $3 ORDER BY id DESC LIMIT $4",
    )
    .bind(admin.region())
    .bind(state)
    .bind(before.unwrap_or(i64::MAX))
    .bind(PAGE)
    .fetch_all(app.db.pool())
    .await?)
}

pub async fn recent_failures(app: &App, admin: &Admin) -> Result<i64> {
    Ok(query_scalar(
        "SELECT COUNT(*) FROM messages WHERE ($1 IS NULL OR region_id = $1) AND created_at > $2 AND cause <> ''",
    )
    .bind(admin.region())
    .bind(app.now() - DAY)
    .fetch_one(app.db.pool())
    .await?)
}

/// `to` is a mobile number or a mail address.
pub async fn send_test(app: &App, admin: &Admin, to: &str) -> Result<()> {
    let text = "テスト送信です。対応は不要です。";
    let message = match (phone::parse_mobile(to), to.trim().parse::<lettre::Address>()) {
        (Some(number), _) => Message::sms(Purpose::Test, "テスト", number, text),
        (_, Ok(address)) => Message::mail(Purpose::Test, address.as_ref(), text),
        _ => return Err(ErrorCode::Invalid.saying("携帯電話の番号かメールアドレスを入力してください")),
    };
    let mut write = Write::begin(app).await?;
    write.audit(admin.who(), Action::SendTest, &message.recipient);
    queue::add(&mut write, admin.region(), message).await?;
    write.commit().await
}
