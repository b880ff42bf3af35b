//! A hospital's choices about alerts, and its Web Push subscriptions.

use super::audit::Action;
use super::auth::Staff;
use super::db::Connection;
use super::installation::Kind;
use super::keys::Sealed;
use super::live::Change;
use super::messages::{self, Message, push::Subscription};
use super::write::Write;
use super::{App, token};
use crate::api::Result;
use crate::domain::alert::Alert;
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use serde::Serialize;

/// The oldest give way, so that old devices cannot pile up.
const MOST_SUBSCRIPTIONS_PER_USER: i64 = 30;

/// What `sw.js` shows. Never patient content.
#[derive(Serialize)]
pub(super) struct Push {
    pub title: String,
    pub body: String,
    pub address: String,
}

pub(super) fn parse_muted(stored: &str) -> Vec<Alert> {
    stored.split(',').filter_map(Alert::from_code).collect()
}

pub(super) async fn muted(db: &mut Connection, hospital: i64) -> Result<Vec<Alert>> {
    let stored =
        sqlx::query_scalar::<_, String>("SELECT muted_alerts FROM hospitals WHERE id = $1").bind(hospital);
    Ok(parse_muted(&stored.fetch_one(db).await?))
}

pub async fn mute(app: &App, staff: &Staff, muted: Vec<Alert>) -> Result<()> {
    let codes: Vec<_> =
        Alert::MUTABLE.iter().filter(|alert| muted.contains(alert)).map(|alert| alert.code()).collect();
    let mut write = Write::begin(app).await?;
    let update = sqlx::query("UPDATE hospitals SET muted_alerts = $1 WHERE id = $2");
    update.bind(codes.join(",")).bind(staff.hospital()).execute(write.db()).await?;
    write.audit(staff.who(), Action::Mute, codes.join(","));
    write.publish(Change::Muted(staff.hospital()));
    write.commit().await
}

pub fn push_key(app: &App, _: &Staff) -> Result<String> {
    messages::push::public_key(app)
}

pub async fn subscribe(app: &App, staff: &Staff, json: &str) -> Result<()> {
    let subscription = Subscription::parse(app, json)?;
    let user = staff.user().account().id;
    let mut write = Write::begin(app).await?;
    sqlx::query(
        "INSERT INTO push_subscriptions (user_id, session_id, endpoint_hash, sealed_subscription)
         VALUES ($1, $2, $3, $4)
         ON CONFLICT (endpoint_hash) DO UPDATE SET user_id = $1, session_id = $2, sealed_subscription = $4",
    )
    .bind(user)
    .bind(staff.user().session())
    .bind(token::hash(&subscription.endpoint))
    .bind(app.keys.seal_json(Sealed::PUSH, &subscription)?)
    .execute(write.db())
    .await?;
    sqlx::query(
        "DELETE FROM push_subscriptions WHERE user_id = $1
         AND id NOT IN
           (SELECT id FROM push_subscriptions WHERE user_id = $1 ORDER BY session_id DESC, id DESC LIMIT $2)",
    )
    .bind(user)
    .bind(MOST_SUBSCRIPTIONS_PER_USER)
    .execute(write.db())
    .await?;
    write.commit().await
}

/// Queues a push to each of a hospital's devices.
pub(super) async fn push(
    write: &mut Write,
    hospital: i64,
    region: i64,
    case: Option<CaseNumber>,
    push: &Push,
) -> Result<()> {
    let devices: Vec<(String, Vec<u8>)> = sqlx::query_as(
        "SELECT h.name, p.sealed_subscription
         FROM hospitals h JOIN users u ON u.hospital_id = h.id JOIN push_subscriptions p ON p.user_id = u.id
         WHERE h.id = $1 AND h.retired_at IS NULL AND u.retired_at IS NULL",
    )
    .bind(hospital)
    .fetch_all(write.db())
    .await?;
    let mut payload = serde_json::json!(push);
    if write.app.kind == Kind::Demo && !push.title.starts_with("【訓練】") {
        payload["title"] = format!("【訓練】{}", push.title).into();
    }
    for (name, sealed) in devices {
        // One device that cannot be read must not refuse a registration.
        let Ok(subscription) = write.app.keys.open_json(Sealed::PUSH, &sealed) else { continue };
        let message = Message::push(name, &subscription, &payload.to_string());
        messages::queue(
            write,
            Some(region),
            case.into_iter().fold(message, |message, case| message.on(case, "")),
        )
        .await?;
    }
    Ok(())
}
