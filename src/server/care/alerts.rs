//! A hospital's choices about alerts, and its Web Push subscriptions.

use crate::api::Result;
use crate::server::auth::Staff;
use crate::server::platform::db::{Connection, query, query_as, query_scalar, rows_in};
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::message::{Channel, Message};
use crate::server::records::sending::push::Subscription;
use crate::server::records::{App, Change, Kind, Write, queue, sending};
use domain::case::{Alert, CaseNumber};
use domain::code::Code;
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

pub async fn muted(db: &mut Connection, hospital: i64) -> Result<Vec<Alert>> {
    let stored = query_scalar::<String>("SELECT muted_alerts FROM hospitals WHERE id = $1").bind(hospital);
    Ok(parse_muted(&stored.fetch_one(db).await?))
}

pub async fn mute(app: &App, staff: &Staff, muted: Vec<Alert>) -> Result<()> {
    let codes: Vec<_> =
        Alert::MUTABLE.iter().filter(|alert| muted.contains(alert)).map(|alert| alert.code()).collect();
    let mut write = Write::begin(app).await?;
    let update = query("UPDATE hospitals SET muted_alerts = $1 WHERE id = $2");
    update.bind(codes.join(",")).bind(staff.hospital()).execute(write.db()).await?;
    write.audit(staff.who(), Action::Mute, codes.join(","));
    write.publish(Change::Muted(staff.hospital()));
    write.commit().await
}

pub fn push_key(app: &App, _: &Staff) -> Result<String> {
    sending::push::public_key(app)
}

pub async fn subscribe(app: &App, staff: &Staff, json: &str) -> Result<()> {
    let subscription = Subscription::parse(app, json)?;
    let user = staff.user().account().id;
    let mut write = Write::begin(app).await?;
    query(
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
    query(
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

/// Those of `hospitals` that no screen, push or SMS would tell of an alert.
pub(super) async fn unreachable(app: &App, db: &mut Connection, hospitals: &[i64]) -> Result<Vec<i64>> {
    if app.kind == Kind::Demo {
        return Ok(Vec::new());
    }
    let unwatched: Vec<i64> = hospitals.iter().copied().filter(|id| !app.hub.has_screen(*id)).collect();
    let sql = "SELECT h.id, h.name FROM hospitals h WHERE h.id IN (?)
               AND NOT EXISTS (SELECT 1 FROM users u JOIN push_subscriptions p ON p.user_id = u.id
                               WHERE u.hospital_id = h.id AND u.retired_at IS NULL)
               AND NOT EXISTS (SELECT 1 FROM hospital_phones p
                               WHERE p.hospital_id = h.id AND p.retired_at IS NULL AND $1 = 1)";
    let can_text = Channel::Sms.sender(&app.senders).is_some();
    let rows: Vec<(i64, String)> = rows_in(db, sql, &[can_text.into()], &unwatched).await?;
    Ok(rows.into_iter().map(|(id, _)| id).collect())
}

/// The users of a hospital whom a push can reach.
pub(super) async fn subscribed(db: &mut Connection, hospital: i64) -> Result<Vec<i64>> {
    let sql = "SELECT DISTINCT u.id FROM users u JOIN push_subscriptions p ON p.user_id = u.id
               WHERE u.hospital_id = $1 AND u.retired_at IS NULL";
    Ok(query_scalar(sql).bind(hospital).fetch_all(db).await?)
}

/// Queues a push to each device of a hospital, or of `only` these of its users.
pub(super) async fn push(
    write: &mut Write,
    hospital: i64,
    only: Option<&[i64]>,
    region: i64,
    about: Option<(CaseNumber, &str)>,
    push: &Push,
) -> Result<()> {
    let mut devices: Vec<(i64, String, Vec<u8>)> = query_as(
        "SELECT u.id, h.name, p.sealed_subscription
         FROM hospitals h JOIN users u ON u.hospital_id = h.id JOIN push_subscriptions p ON p.user_id = u.id
         WHERE h.id = $1 AND h.retired_at IS NULL AND u.retired_at IS NULL",
    )
    .bind(hospital)
    .fetch_all(write.db())
    .await?;
    devices.retain(|(user, ..)| only.is_none_or(|users| users.contains(user)));
    let mut payload = serde_json::json!(push);
    if write.app.kind == Kind::Demo && !push.title.starts_with("【訓練】") {
        payload["title"] = format!("【訓練】{}", push.title).into();
    }
    for (_, name, sealed) in devices {
        // One device that cannot be read must not refuse a registration.
        let Ok(subscription) = write.app.keys.open_json::<Subscription>(Sealed::PUSH, &sealed) else {
            continue;
        };
        let message = Message::push(name, &subscription, &payload.to_string());
        queue::add(
            write,
            Some(region),
            about.into_iter().fold(message, |message, (case, topic)| message.on(case, topic)),
        )
        .await?;
    }
    Ok(())
}
