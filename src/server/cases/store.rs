//! The SQL for cases.

use super::circle::Policy;
use super::{Asked, Case, Content};
use crate::api::crew::{CrewName, PhotoChoice};
use crate::api::hospital::Unreadable;
use crate::api::{ApiError, ErrorCode, Result};
use crate::domain::case::{CaseState, Ending, VISIBLE_FOR};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use crate::domain::time::Timestamp;
use crate::server::App;
use crate::server::audit::Action;
use crate::server::auth::Crew;
use crate::server::db::{Connection, row, rows_in, values};
use crate::server::keys::Sealed;
use crate::server::write::Write;
use sqlx::FromRow;
use sqlx::any::AnyRow;
use std::collections::HashMap;

row! {
    struct CaseColumns {
        id: CaseNumber,
        version: i64,
        registered_at: Timestamp,
        holder_id: Option<i64>,
        agreed_id: Option<i64>,
        ending: Option<Ending>,
        sealed_content: Vec<u8>,
        region_id: i64,
        area_id: i64,
        area_name: String,
        crew_id: i64,
        name: String,
        department: String,
        vehicle: String,
    }
}

struct CaseRow(CaseColumns, Policy);

impl FromRow<'_, AnyRow> for CaseRow {
    fn from_row(row: &AnyRow) -> sqlx::Result<CaseRow> {
        Ok(CaseRow(FromRow::from_row(row)?, FromRow::from_row(row)?))
    }
}

/// The same for a case that does not exist and one that this hospital was not told of.
pub fn no_such_case() -> ApiError {
    ErrorCode::NotFound.saying("この患者番号は見つかりません。番号の誤りか、自院に通知されていない患者です。")
}

pub async fn load(app: &App, db: &mut Connection, number: CaseNumber) -> Result<Case> {
    load_all(app, db, &[number]).await?.pop().ok_or_else(no_such_case)
}

const EVERY_HOSPITAL: [i64; 2] = [i64::MIN, i64::MAX];

/// For a list, which one damaged case must not take down.
#[derive(Default)]
pub(super) struct Listed {
    pub cases: Vec<Case>,
    pub unreadable: Vec<Unreadable>,
}

pub async fn load_all(app: &App, db: &mut Connection, numbers: &[CaseNumber]) -> Result<Vec<Case>> {
    let Listed { cases, unreadable } = load_readable(app, db, numbers).await?;
    if unreadable.is_empty() { Ok(cases) } else { Err(ErrorCode::Unavailable.into()) }
}

pub(super) async fn load_readable(app: &App, db: &mut Connection, numbers: &[CaseNumber]) -> Result<Listed> {
    load_with_recipients(app, db, numbers, EVERY_HOSPITAL).await
}

/// Good only for making that hospital's rows: the other recipients, most of the work, are left out.
pub(super) async fn load_for_list(
    app: &App,
    db: &mut Connection,
    hospital: i64,
    now: Timestamp,
) -> Result<Listed> {
    let numbers = recent_for(db, hospital, now).await?;
    load_with_recipients(app, db, &numbers, [hospital, hospital]).await
}

/// `hospitals` are the lowest and the highest id wanted.
async fn load_with_recipients(
    app: &App,
    db: &mut Connection,
    numbers: &[CaseNumber],
    hospitals: [i64; 2],
) -> Result<Listed> {
    let ids: Vec<i64> = numbers.iter().map(|number| number.0).collect();
    let sql = "SELECT k.*, c.name, c.department, c.vehicle, c.area_id, a.name AS area_name,
                      r.alert_everyone, r.alert_first, r.widen_after_seconds, r.widen_after_refusals,
                      r.hard_after_inquiries, r.hard_after_minutes
               FROM cases k JOIN crews c ON c.id = k.crew_id JOIN areas a ON a.id = c.area_id
               JOIN regions r ON r.id = k.region_id
               WHERE k.id IN (?) ORDER BY k.id";
    let rows: Vec<CaseRow> = rows_in(db, sql, &[], &ids).await?;
    // `+ 0` keeps the planner off the index by hospital, which grows with every old case.
    let sql = "SELECT r.*, h.name, h.hotline, h.muted_alerts, h.area_id, a.name AS area_name, h.tier,
                      h.latitude, h.longitude
               FROM recipients r JOIN hospitals h ON h.id = r.hospital_id JOIN areas a ON a.id = h.area_id
               WHERE r.case_id IN (?) AND (r.hospital_id + 0) BETWEEN $1 AND $2 ORDER BY r.hospital_id";
    let mut recipients: HashMap<CaseNumber, Vec<Asked>> = HashMap::new();
    for asked in rows_in::<Asked>(db, sql, &hospitals, &ids).await? {
        recipients.entry(asked.case_id).or_default().push(asked);
    }
    let sql = "SELECT case_id, name, held FROM photos WHERE case_id IN (?) ORDER BY id";
    let photos: Vec<(CaseNumber, String, i64)> = rows_in(db, sql, &[], &ids).await?;

    let mut listed = Listed::default();
    for CaseRow(row, policy) in rows {
        let Some(content) = app.keys.open_unless_damaged(Sealed::CASE, &row.sealed_content)? else {
            listed.unreadable.push(Unreadable { number: row.id, crew: row.name });
            continue;
        };
        let photos = photos.iter().filter(|(case, ..)| *case == row.id);
        listed.cases.push(Case {
            number: row.id,
            version: row.version,
            region: row.region_id,
            area: row.area_id,
            area_name: row.area_name,
            policy,
            state: CaseState {
                holder: row.holder_id,
                agreed: row.agreed_id,
                ending: row.ending,
                ..CaseState::new(row.registered_at)
            },
            content,
            recipients: recipients.remove(&row.id).unwrap_or_default(),
            photos: photos.map(|(_, id, held)| PhotoChoice { id: id.clone(), held: *held != 0 }).collect(),
            crew: CrewName {
                id: row.crew_id,
                name: row.name,
                department: row.department,
                vehicle: row.vehicle,
            },
        });
    }
    Ok(listed)
}

/// Narrows the search for a hospital's list. The domain has the last word on each case.
async fn recent_for(db: &mut Connection, hospital: i64, now: Timestamp) -> Result<Vec<CaseNumber>> {
    Ok(sqlx::query_scalar(
        "SELECT k.id FROM recipients r JOIN cases k ON k.id = r.case_id
         WHERE r.hospital_id = $1 AND r.notified_at > $2
           AND (k.holder_id = $1 OR k.agreed_id = $1 OR (k.holder_id IS NULL AND k.ending IS NULL))",
    )
    .bind(hospital)
    .bind(now - VISIBLE_FOR)
    .fetch_all(db)
    .await?)
}

pub async fn open_in_region(db: &mut Connection, region: i64, now: Timestamp) -> Result<Vec<CaseNumber>> {
    let sql = "SELECT id FROM cases WHERE region_id = $1 AND registered_at > $2 AND ending IS NULL";
    Ok(sqlx::query_scalar(sql).bind(region).bind(now - VISIBLE_FOR).fetch_all(db).await?)
}

pub async fn by_secret(db: &mut Connection, secret_hash: &str) -> Result<Option<CaseNumber>> {
    let sql = "SELECT id FROM cases WHERE secret_hash = $1";
    Ok(sqlx::query_scalar(sql).bind(secret_hash).fetch_optional(db).await?)
}

/// `None` when a case with this secret got in first.
pub async fn insert(
    write: &mut Write,
    crew: &Crew,
    secret_hash: &str,
    content: &Content,
) -> Result<Option<CaseNumber>> {
    Ok(sqlx::query_scalar(
        "INSERT INTO cases (crew_id, region_id, secret_hash, crew_token_hash, registered_at, version, sealed_content)
         VALUES ($1, $2, $3, $4, $5, 1, $6) ON CONFLICT (secret_hash) DO NOTHING RETURNING id",
    )
    .bind(crew.id())
    .bind(crew.region())
    .bind(secret_hash)
    .bind(crew.token_hash())
    .bind(write.now)
    .bind(write.app.keys.seal_json(Sealed::CASE, content)?)
    .fetch_optional(write.db())
    .await?)
}

/// The working hospitals of these areas, as they would be on first hearing of a case.
pub async fn hospitals_of_areas(write: &mut Write, number: CaseNumber, areas: &[i64]) -> Result<Vec<Asked>> {
    let sql = "SELECT $1 AS case_id, $2 AS notified_at, h.id AS hospital_id, h.name, h.hotline,
                      h.muted_alerts, h.area_id, a.name AS area_name, h.tier, h.latitude, h.longitude,
                      0 AS alert_version, NULL AS answer, NULL AS reason, NULL AS answered_at,
                      NULL AS seen_at, NULL AS alerted_at, NULL AS alert, NULL AS dismissed_at
               FROM hospitals h JOIN areas a ON a.id = h.area_id
               WHERE a.id IN (?) AND h.retired_at IS NULL ORDER BY h.id";
    let now = write.now;
    Ok(rows_in(write.db(), sql, &[number.0, now.0], areas).await?)
}

pub async fn areas_of_region(db: &mut Connection, region: i64) -> Result<Vec<i64>> {
    Ok(sqlx::query_scalar("SELECT id FROM areas WHERE region_id = $1").bind(region).fetch_all(db).await?)
}

pub async fn neighbours(db: &mut Connection, area: i64) -> Result<Vec<i64>> {
    let sql = "SELECT neighbour_id FROM neighbours WHERE area_id = $1 AND retired_at IS NULL";
    Ok(sqlx::query_scalar(sql).bind(area).fetch_all(db).await?)
}

pub async fn due(db: &mut Connection, now: Timestamp) -> Result<Vec<CaseNumber>> {
    Ok(sqlx::query_scalar("SELECT id FROM cases WHERE due_at <= $1 ORDER BY due_at LIMIT 500")
        .bind(now)
        .fetch_all(db)
        .await?)
}

pub async fn is_damaged(app: &App, number: CaseNumber) -> Result<bool> {
    let sealed = sqlx::query_scalar("SELECT sealed_content FROM cases WHERE id = $1").bind(number);
    let sealed: Vec<u8> = sealed.fetch_one(app.db.pool()).await?;
    Ok(app.keys.is_damaged(Sealed::CASE, &sealed))
}

pub async fn stop_timers(write: &mut Write, number: CaseNumber) -> Result<()> {
    sqlx::query("UPDATE cases SET due_at = NULL WHERE id = $1").bind(number).execute(write.db()).await?;
    Ok(())
}

/// Takes the case's row lock, which settles every race over it, and counts a new version.
pub async fn lock(write: &mut Write, number: CaseNumber) -> Result<()> {
    sqlx::query("UPDATE cases SET version = version + 1 WHERE id = $1")
        .bind(number)
        .execute(write.db())
        .await?;
    Ok(())
}

/// False when the command was carried out before.
pub async fn remember_command(write: &mut Write, number: CaseNumber, command: &str) -> Result<bool> {
    let sql = "INSERT INTO case_commands (case_id, command) VALUES ($1, $2) ON CONFLICT DO NOTHING";
    Ok(sqlx::query(sql).bind(number).bind(command).execute(write.db()).await?.rows_affected() == 1)
}

pub async fn save(write: &mut Write, case: &Case) -> Result<()> {
    sqlx::query(
        "UPDATE cases SET holder_id = $1, agreed_id = $2, ending = $3, ended_at = $4, due_at = $5, sealed_content = $6,
         urgency = $8, arrived_at = $9, outcome_at = $10 WHERE id = $7",
    )
    .bind(case.state.holder)
    .bind(case.state.agreed)
    .bind(case.state.ending)
    .bind(case.content.log.progress.ended_at)
    .bind(case.due_at())
    .bind(write.app.keys.seal_json(Sealed::CASE, &case.content)?)
    .bind(case.number)
    .bind(case.content.patient.triage.level())
    .bind(case.content.log.progress.arrived_at)
    .bind(case.outcome().map(|recorded| recorded.at))
    .execute(write.db())
    .await?;
    Ok(())
}

/// With its photos, history, notices and messages. Gives when it was registered and its sealed content,
/// or `None` if another server got there first.
pub async fn delete(write: &mut Write, number: CaseNumber) -> Result<Option<(Timestamp, Vec<u8>)>> {
    let sql = "DELETE FROM cases WHERE id = $1 RETURNING registered_at, sealed_content";
    Ok(sqlx::query_as(sql).bind(number).fetch_optional(write.db()).await?)
}

pub async fn save_recipients(write: &mut Write, recipients: &[&Asked]) -> Result<()> {
    for recipients in recipients.chunks(25) {
        let mut upsert = sqlx::query(sqlx::AssertSqlSafe(format!(
            "INSERT INTO recipients
             (case_id, hospital_id, notified_at, answer, reason, answered_at, seen_at, alert, alert_version,
              dismissed_at, alerted_at)
             VALUES {}
             ON CONFLICT (case_id, hospital_id) DO UPDATE SET
             answer = excluded.answer, reason = excluded.reason, answered_at = excluded.answered_at,
             seen_at = excluded.seen_at, alert = excluded.alert, alert_version = excluded.alert_version,
             dismissed_at = excluded.dismissed_at, alerted_at = excluded.alerted_at",
            values(recipients.len(), 11)
        )));
        for asked in recipients {
            upsert = upsert
                .bind(asked.case_id)
                .bind(asked.hospital_id)
                .bind(asked.notified_at)
                .bind(asked.answer)
                .bind(asked.reason)
                .bind(asked.answered_at)
                .bind(asked.seen_at)
                .bind(asked.alert)
                .bind(asked.alert_version)
                .bind(asked.dismissed_at)
                .bind(asked.alerted_at);
        }
        upsert.execute(write.db()).await?;
    }
    Ok(())
}

pub async fn add_history(
    write: &mut Write,
    case: &Case,
    action: Action,
    hospital: Option<i64>,
    detail: &str,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO case_history (case_id, version, at, action, hospital_id, detail)
         VALUES ($1, $2, $3, $4, $5, $6)",
    )
    .bind(case.number)
    .bind(case.version)
    .bind(write.now)
    .bind(action.code())
    .bind(hospital)
    .bind(detail)
    .execute(write.db())
    .await?;
    Ok(())
}
