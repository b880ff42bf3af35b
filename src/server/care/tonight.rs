//! What a hospital says of its doctors and beds for the hours ahead, beside how the standard lists it.

use super::rules::standards;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Staff;
use crate::server::platform::db::{Connection, query, rows_in};
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write};
use domain::rules::availability::{LONGEST_PAUSE, Tonight};
use domain::rules::standard::Standard;
use domain::time::Timestamp;
use std::sync::Arc;

/// What has not expired, by hospital.
pub(super) async fn current(
    db: &mut Connection,
    hospitals: &[i64],
    now: Timestamp,
) -> Result<Vec<(i64, Tonight)>> {
    let sql = "SELECT hospital_id, said FROM tonight WHERE ends_at > $1 AND hospital_id IN (?)";
    let rows: Vec<(i64, String)> = rows_in(db, sql, &[now.0], hospitals).await?;
    // It is never required, so one that cannot be read must not stop a registration.
    Ok(rows.into_iter().filter_map(|(id, said)| Some((id, serde_json::from_str(&said).ok()?))).collect())
}

pub async fn own(app: &App, staff: &Staff) -> Result<Option<Tonight>> {
    let mut db = app.db.read().await?;
    Ok(current(&mut db, &[staff.hospital()], app.now()).await?.pop().map(|(_, said)| said))
}

/// The standard in effect in the hospital's region, and whether it is approved.
pub async fn standard(app: &App, staff: &Staff) -> Result<Option<(Arc<Standard>, bool)>> {
    standards::current(app, &mut *app.db.read().await?, staff.who().region.unwrap_or(0)).await
}

/// One that says nothing takes back what was said.
pub(super) async fn save(write: &mut Write, staff: &Staff, said: &Tonight) -> Result<()> {
    let region = staff.who().region.unwrap_or(0);
    let known = standards::categories(&write.app.clone(), write.db(), region).await?;
    if !said.present.iter().chain(&said.absent).all(|name| known.contains(name)) {
        return Err(ErrorCode::Invalid.saying("この分類は実施基準にありません。"));
    }
    let ends_at = if said.is_empty() { Timestamp(0) } else { said.ends_at };
    if ends_at - write.now > LONGEST_PAUSE {
        return Err(ErrorCode::Invalid.saying("申告は24時間先までです。"));
    }
    query(
        "INSERT INTO tonight (hospital_id, said, ends_at) VALUES ($1, $2, $3)
         ON CONFLICT (hospital_id) DO UPDATE SET said = $2, ends_at = $3",
    )
    .bind(staff.hospital())
    .bind(serde_json::json!(said).to_string())
    .bind(ends_at)
    .execute(write.db())
    .await?;
    write.audit(
        staff.who(),
        Action::SayTonight,
        if said.is_empty() { "取り消し".into() } else { said.text() },
    );
    write.publish(Change::Pauses(region));
    Ok(())
}
