//! In-site notices, shown in a hospital's header and shared by its staff.

use crate::api::Result;
use crate::api::payloads::hospital::Notice;
use crate::server::auth::Staff;
use crate::server::platform::db::{Connection, query, query_as};
use crate::server::platform::keys::Sealed;
use crate::server::records::{App, Change, Write};
use domain::case::CaseNumber;
use domain::time::Timestamp;

pub(super) async fn post(
    write: &mut Write,
    hospital: i64,
    case: CaseNumber,
    hidden_at: Timestamp,
    text: &str,
    is_urgent: bool,
) -> Result<()> {
    query(
        "INSERT INTO notices (hospital_id, case_id, at, hidden_at, is_urgent, sealed_text)
         VALUES ($1, $2, $3, $4, $5, $6)",
    )
    .bind(hospital)
    .bind(case)
    .bind(write.now)
    .bind(hidden_at)
    .bind(i64::from(is_urgent))
    .bind(write.app.keys.seal_json(Sealed::NOTICE, &text)?)
    .execute(write.db())
    .await?;
    write.publish(Change::Notices(hospital));
    Ok(())
}

/// Newest first.
pub async fn current(app: &App, db: &mut Connection, hospital: i64) -> Result<Vec<Notice>> {
    let rows: Vec<(i64, Timestamp, i64, i64, Vec<u8>)> = query_as(
        "SELECT id, at, is_read, is_urgent, sealed_text FROM notices WHERE hospital_id = $1 AND hidden_at > $2
         ORDER BY id DESC LIMIT 30",
    )
    .bind(hospital)
    .bind(app.now())
    .fetch_all(db)
    .await?;
    let notice = |(id, at, is_read, is_urgent, sealed): (_, _, i64, i64, Vec<u8>)| {
        Ok(Notice {
            id,
            at,
            is_read: is_read != 0,
            is_urgent: is_urgent != 0,
            text: app
                .keys
                .open_unless_damaged(Sealed::NOTICE, &sealed)?
                .unwrap_or_else(|| "このお知らせは、記録が壊れているため表示できません。".into()),
        })
    };
    rows.into_iter().map(notice).collect()
}

pub async fn mark_read(app: &App, staff: &Staff, newest: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    query("UPDATE notices SET is_read = 1 WHERE hospital_id = $1 AND hidden_at > $2 AND id <= $3")
        .bind(staff.hospital())
        .bind(write.now)
        .bind(newest)
        .execute(write.db())
        .await?;
    write.publish(Change::Notices(staff.hospital()));
    write.commit().await
}
