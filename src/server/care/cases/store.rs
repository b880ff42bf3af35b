//! The SQL for cases.

use crate::api::payloads::crew::{CrewName, PhotoChoice};
use crate::api::payloads::hospital::Unreadable;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Crew;
use crate::server::care::alerts;
use crate::server::platform::db::{Connection, query, query_as, query_scalar, row, rows_in, values};
use crate::server::platform::keys::Sealed;
use crate::server::records::audit::Action;
use crate::server::records::{App, Write};
use domain::case::{
    Alert, Answer, Case, CaseNumber, CaseState, Content, Ending, Policy, Reason, Recipient, Refusal,
    VISIBLE_FOR,
};
use domain::code::Code;
use domain::eta::Track;
use domain::place::Position;
use domain::rules::urgency::Level;
use domain::time::Timestamp;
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
        sms_omits_complaint: bool,
        alert_everyone: bool,
        alert_first: i64,
        widen_after_seconds: i64,
        widen_after_refusals: i64,
        hard_after_inquiries: i64,
        hard_after_minutes: i64,
    }
}

row! {
    struct RecipientColumns {
        case_id: CaseNumber,
        hospital_id: i64,
        name: String,
        hotline: Option<String>,
        muted_alerts: String,
        area_id: i64,
        area_name: String,
        tier: Option<String>,
        latitude: Option<f64>,
        longitude: Option<f64>,
        notified_at: Timestamp,
        answer: Option<Answer>,
        reason: Option<Reason>,
        answered_at: Option<Timestamp>,
        seen_at: Option<Timestamp>,
        alerted_at: Option<Timestamp>,
        alert: Option<Alert>,
        alert_version: i64,
        dismissed_at: Option<Timestamp>,
    }
}

impl From<RecipientColumns> for Recipient {
    fn from(row: RecipientColumns) -> Recipient {
        Recipient {
            hospital: row.hospital_id,
            name: row.name,
            hotline: row.hotline,
            muted: alerts::parse_muted(&row.muted_alerts),
            area: row.area_id,
            area_name: row.area_name,
            is_secondary: row.tier.as_deref() == Some("secondary"),
            is_tertiary: row.tier.as_deref() == Some("tertiary"),
            position: Position::of(row.latitude, row.longitude),
            notified_at: row.notified_at,
            answer: row.answer,
            reason: row.reason,
            answered_at: row.answered_at,
            seen_at: row.seen_at,
            alerted_at: row.alerted_at,
            alert: row.alert,
            alert_version: row.alert_version,
            dismissed_at: row.dismissed_at,
        }
    }
}

/// Outside `cases`, it gives nothing but where to deliver it and the views that check an actor.
pub struct StoredCase {
    pub(super) case: Case,
    pub(super) crew: CrewName,
    pub(super) region: i64,
    pub(super) sms_omits_complaint: bool,
    /// With the videos.
    pub(super) photos: Vec<PhotoChoice>,
    /// Only while it is on the way.
    pub(super) track: Option<Track>,
}

impl StoredCase {
    pub fn number(&self) -> CaseNumber {
        self.case.number
    }

    pub fn region(&self) -> i64 {
        self.region
    }

    pub fn destination(&self) -> Option<i64> {
        self.case.state.destination()
    }

    pub fn hospitals(&self) -> impl Iterator<Item = i64> {
        self.case.recipients.iter().map(|to| to.hospital)
    }
}

pub async fn load(app: &App, db: &mut Connection, number: CaseNumber) -> Result<StoredCase> {
    // The same refusal as for one that a hospital was not told of.
    Ok(load_all(app, db, &[number]).await?.pop().ok_or(Refusal::NotRecipient)?)
}

const EVERY_HOSPITAL: [i64; 2] = [i64::MIN, i64::MAX];

/// For a list, which one damaged case must not take down.
#[derive(Default)]
pub(super) struct Listed {
    pub cases: Vec<StoredCase>,
    pub unreadable: Vec<Unreadable>,
}

pub async fn load_all(app: &App, db: &mut Connection, numbers: &[CaseNumber]) -> Result<Vec<StoredCase>> {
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
                      r.hard_after_inquiries, r.hard_after_minutes, r.sms_omits_complaint
               FROM cases k JOIN crews c ON c.id = k.crew_id JOIN areas a ON a.id = c.area_id
               JOIN regions r ON r.id = k.region_id
               WHERE k.id IN (?) ORDER BY k.id";
    let rows: Vec<CaseColumns> = rows_in(db, sql, &[], &ids).await?;
    // `+ 0` keeps the planner off the index by hospital, which grows with every old case.
    let sql = "SELECT r.*, h.name, h.hotline, h.muted_alerts, h.area_id, a.name AS area_name, h.tier,
                      h.latitude, h.longitude
               FROM recipients r JOIN hospitals h ON h.id = r.hospital_id JOIN areas a ON a.id = h.area_id
               WHERE r.case_id IN (?) AND (r.hospital_id + 0) BETWEEN $1 AND $2 ORDER BY r.hospital_id";
    let mut recipients: HashMap<CaseNumber, Vec<Recipient>> = HashMap::new();
    for row in rows_in::<RecipientColumns>(db, sql, &hospitals, &ids).await? {
        recipients.entry(row.case_id).or_default().push(row.into());
    }
    let sql = "SELECT case_id, name, held FROM photos WHERE case_id IN (?) ORDER BY id";
    let photos: Vec<(CaseNumber, String, i64)> = rows_in(db, sql, &[], &ids).await?;

    let mut listed = Listed::default();
    for row in rows {
        let Some(content) = app.keys.open_unless_damaged(Sealed::CASE, &row.sealed_content)? else {
            listed.unreadable.push(Unreadable { number: row.id, crew: row.name });
            continue;
        };
        let photos = photos.iter().filter(|(case, ..)| *case == row.id);
        let mut case = Case {
            number: row.id,
            version: row.version,
            crew: row.crew_id,
            area: row.area_id,
            area_name: row.area_name,
            policy: Policy {
                alert_everyone: row.alert_everyone,
                alert_first: row.alert_first,
                widen_after_seconds: row.widen_after_seconds,
                widen_after_refusals: row.widen_after_refusals,
                hard_after_inquiries: row.hard_after_inquiries,
                hard_after_minutes: row.hard_after_minutes,
            },
            state: CaseState {
                registered_at: row.registered_at,
                holder: row.holder_id,
                agreed: row.agreed_id,
                ending: row.ending,
            },
            content,
            recipients: recipients.remove(&row.id).unwrap_or_default(),
            news: Vec::new(),
        };
        case.upgrade();
        listed.cases.push(StoredCase {
            case,
            region: row.region_id,
            sms_omits_complaint: row.sms_omits_complaint,
            photos: photos.map(|(_, id, held)| PhotoChoice { id: id.clone(), held: *held != 0 }).collect(),
            track: None,
            crew: CrewName {
                id: row.crew_id,
                name: row.name,
                department: row.department,
                vehicle: row.vehicle,
            },
        });
    }
    load_tracks(app, db, &mut listed.cases).await?;
    Ok(listed)
}

async fn load_tracks(app: &App, db: &mut Connection, cases: &mut [StoredCase]) -> Result<()> {
    let moving: Vec<i64> = cases
        .iter()
        .filter(|stored| stored.case.is_on_the_way())
        .map(|stored| stored.case.number.0)
        .collect();
    let sql = "SELECT id, sealed_track FROM case_positions WHERE id IN (?)";
    let tracks: Vec<(CaseNumber, Vec<u8>)> = rows_in(db, sql, &[], &moving).await?;
    for (number, sealed) in tracks {
        if let Some(stored) = cases.iter_mut().find(|stored| stored.case.number == number) {
            // One that does not open must not cost the case, and the next position replaces it.
            stored.track = app.keys.open_json(Sealed::TRACK, &sealed).ok();
        }
    }
    Ok(())
}

pub async fn save_track(write: &mut Write, number: CaseNumber, track: &Track) -> Result<()> {
    let sql = "INSERT INTO case_positions (id, sealed_track) VALUES ($1, $2)
               ON CONFLICT (id) DO UPDATE SET sealed_track = excluded.sealed_track";
    let sealed = write.app.keys.seal_json(Sealed::TRACK, track)?;
    query(sql).bind(number).bind(sealed).execute(write.db()).await?;
    Ok(())
}

pub async fn delete_track(write: &mut Write, number: CaseNumber) -> Result<()> {
    query("DELETE FROM case_positions WHERE id = $1").bind(number).execute(write.db()).await?;
    Ok(())
}

/// Narrows the search for a hospital's list. The domain has the last word on each case.
async fn recent_for(db: &mut Connection, hospital: i64, now: Timestamp) -> Result<Vec<CaseNumber>> {
    Ok(query_scalar(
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
    Ok(query_scalar(sql).bind(region).bind(now - VISIBLE_FOR).fetch_all(db).await?)
}

/// Those with no destination whose crews may be counting on this hospital.
pub async fn unplaced_at(db: &mut Connection, hospital: i64, now: Timestamp) -> Result<Vec<CaseNumber>> {
    let sql = "SELECT k.id FROM recipients r JOIN cases k ON k.id = r.case_id
               WHERE r.hospital_id = $1 AND r.notified_at > $2
                 AND k.holder_id IS NULL AND k.agreed_id IS NULL AND k.ending IS NULL ORDER BY k.id DESC";
    Ok(query_scalar(sql).bind(hospital).bind(now - VISIBLE_FOR).fetch_all(db).await?)
}

pub async fn by_secret(db: &mut Connection, secret_hash: &str) -> Result<Option<CaseNumber>> {
    let sql = "SELECT id FROM cases WHERE secret_hash = $1";
    Ok(query_scalar(sql).bind(secret_hash).fetch_optional(db).await?)
}

/// `None` when a case with this secret got in first.
pub async fn insert(
    write: &mut Write,
    crew: &Crew,
    secret_hash: &str,
    content: &Content,
) -> Result<Option<CaseNumber>> {
    Ok(query_scalar(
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
pub async fn hospitals_of_areas(write: &mut Write, areas: &[i64]) -> Result<Vec<Recipient>> {
    let sql = "SELECT 0 AS case_id, $1 AS notified_at, h.id AS hospital_id, h.name, h.hotline,
                      h.muted_alerts, h.area_id, a.name AS area_name, h.tier, h.latitude, h.longitude,
                      0 AS alert_version, NULL AS answer, NULL AS reason, NULL AS answered_at,
                      NULL AS seen_at, NULL AS alerted_at, NULL AS alert, NULL AS dismissed_at
               FROM hospitals h JOIN areas a ON a.id = h.area_id
               WHERE a.id IN (?) AND h.retired_at IS NULL ORDER BY h.id";
    let now = write.now;
    let rows: Vec<RecipientColumns> = rows_in(write.db(), sql, &[now.0], areas).await?;
    Ok(rows.into_iter().map(Into::into).collect())
}

pub async fn due(db: &mut Connection, now: Timestamp) -> Result<Vec<CaseNumber>> {
    Ok(query_scalar("SELECT id FROM cases WHERE due_at <= $1 ORDER BY due_at LIMIT 500")
        .bind(now)
        .fetch_all(db)
        .await?)
}

pub async fn is_damaged(app: &App, number: CaseNumber) -> Result<bool> {
    let sealed = query_scalar("SELECT sealed_content FROM cases WHERE id = $1").bind(number);
    let sealed: Vec<u8> = sealed.fetch_one(app.db.pool()).await?;
    Ok(app.keys.is_damaged(Sealed::CASE, &sealed))
}

pub async fn stop_timers(write: &mut Write, number: CaseNumber) -> Result<()> {
    query("UPDATE cases SET due_at = NULL WHERE id = $1").bind(number).execute(write.db()).await?;
    Ok(())
}

/// Takes the case's row lock, which settles every race over it, and counts a new version.
pub async fn lock(write: &mut Write, number: CaseNumber) -> Result<()> {
    query("UPDATE cases SET version = version + 1 WHERE id = $1").bind(number).execute(write.db()).await?;
    Ok(())
}

/// Takes the same lock and writes nothing. SQLite has only one writer anyway.
pub async fn hold(write: &mut Write, number: CaseNumber) -> Result<()> {
    if write.app.db.is_postgres {
        let sql = "SELECT id FROM cases WHERE id = $1 FOR NO KEY UPDATE";
        query(sql).bind(number).execute(write.db()).await?;
    }
    Ok(())
}

/// False when the command was carried out before.
pub async fn remember_command(write: &mut Write, number: CaseNumber, command: &str) -> Result<bool> {
    let sql = "INSERT INTO case_commands (case_id, command) VALUES ($1, $2) ON CONFLICT DO NOTHING";
    Ok(query(sql).bind(number).bind(command).execute(write.db()).await?.rows_affected() == 1)
}

pub async fn save(write: &mut Write, case: &Case) -> Result<()> {
    query(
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
    Ok(query_as(sql).bind(number).fetch_optional(write.db()).await?)
}

pub async fn save_recipients(write: &mut Write, number: CaseNumber, recipients: &[&Recipient]) -> Result<()> {
    for recipients in recipients.chunks(25) {
        let mut upsert = query(sqlx::AssertSqlSafe(format!(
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
        for to in recipients {
            upsert = upsert
                .bind(number)
                .bind(to.hospital)
                .bind(to.notified_at)
                .bind(to.answer)
                .bind(to.reason)
                .bind(to.answered_at)
                .bind(to.seen_at)
                .bind(to.alert)
                .bind(to.alert_version)
                .bind(to.dismissed_at)
                .bind(to.alerted_at);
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
    query(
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

/// Ties a call to the case that came of it. Gives its level, and that of any telephone advice before it.
pub async fn link_call(
    db: &mut Connection,
    crew: &Crew,
    call: Option<i64>,
    case: CaseNumber,
) -> Result<(Option<Level>, Option<Level>)> {
    let Some(call) = call else { return Ok((None, None)) };
    let link = query("UPDATE calls SET case_id = $1 WHERE id = $2 AND crew_id = $3 AND case_id IS NULL");
    link.bind(case).bind(call).bind(crew.id()).execute(&mut *db).await?;
    let sql = "SELECT c.level, a.level FROM calls c LEFT JOIN calls a ON a.id = c.referral_id
               WHERE c.id = $1 AND c.case_id = $2";
    Ok(query_as(sql).bind(call).bind(case).fetch_optional(db).await?.unwrap_or_default())
}
