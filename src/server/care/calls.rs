//! 119 calls and telephone advice, and passing a call to the crew that is sent.

use super::rules::protocols;
use crate::api::payloads::crew::Assignment;
use crate::api::payloads::dispatch::{CallDesk, CallNews, CallRecord, Caller, Referral};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{Crew, Dispatcher, PairedDevice};
use crate::server::platform::db::{Connection, query, query_as, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, Write, reads};
use domain::case::CaseNumber;
use domain::code::Code;
use domain::patient::Sex;
use domain::patient::birth::MAX_AGE;
use domain::patient::form::{Field, Form};
use domain::rules::urgency::{Level, Stage};
use domain::time::{DAY, HOUR, Timestamp};
use serde::{Deserialize, Serialize};

/// An older call is not about the patient in front of the crew.
const CURRENT_FOR: i64 = HOUR;
const MOST_CHARS: usize = 500;

/// The encrypted part of a call. A stored format.
#[derive(Serialize, Deserialize)]
struct Content {
    caller: Caller,
    answers: Vec<String>,
    protocol: String,
    suggested: Option<Level>,
}

async fn waiting_referrals(
    app: &App,
    db: &mut Connection,
    dispatcher: &Dispatcher,
) -> Result<Vec<(i64, Timestamp, Vec<u8>)>> {
    let waiting = query_as(
        "SELECT id, at, sealed_content FROM calls c
         WHERE region_id = $1 AND at > $2 AND stage = 'advice' AND level = 'red'
         AND NOT EXISTS (SELECT 1 FROM calls later WHERE later.referral_id = c.id) ORDER BY id",
    );
    Ok(waiting.bind(dispatcher.region()).bind(app.now() - CURRENT_FOR).fetch_all(db).await?)
}

pub async fn news(app: &App, dispatcher: &Dispatcher, call: Option<i64>) -> Result<CallNews> {
    let mut db = app.db.read().await?;
    let received_at = query_scalar("SELECT MAX(received_at) FROM calls WHERE id = $1 AND region_id = $2");
    let received_at = received_at.bind(call).bind(dispatcher.region()).fetch_one(&mut *db).await?;
    let waiting = waiting_referrals(app, &mut db, dispatcher).await?;
    Ok(CallNews { received_at, referrals: waiting.into_iter().map(|(id, ..)| id).collect() })
}

/// Somebody is still waiting for an ambulance, so the referral stays on offer.
fn damaged_referral() -> (Caller, Vec<String>) {
    let nobody = Caller { address: String::new(), age: None, sex: Sex::Unknown, complaint: String::new() };
    (nobody, vec!["記録が壊れているため表示できません。電話相談の担当者に確認してください。".into()])
}

pub async fn desk(app: &App, dispatcher: &Dispatcher, stage: Stage) -> Result<CallDesk> {
    let mut db = app.db.read().await?;
    let crews: Vec<(i64, String, i64)> = query_as(
        "SELECT c.id, c.name,
           (SELECT COUNT(*) FROM paired_devices d WHERE d.crew_id = c.id AND d.crew_token_hash = c.token_hash)
         FROM crews c JOIN areas a ON a.id = c.area_id WHERE a.region_id = $1 AND c.retired_at IS NULL ORDER BY c.id",
    )
    .bind(dispatcher.region())
    .fetch_all(&mut *db)
    .await?;
    let referred = waiting_referrals(app, &mut db, dispatcher).await?;
    let mut referrals = Vec::new();
    for (id, at, sealed) in referred.into_iter().filter(|_| stage == Stage::Call) {
        let content = app.keys.open_unless_damaged::<Content>(Sealed::CALL, &sealed)?;
        let (caller, answers) = content.map_or_else(damaged_referral, |call| (call.caller, call.answers));
        reads::record_later(app, dispatcher.who(), Action::OpenCall, format!("call:{id}"));
        referrals.push(Referral { id, at, caller, answers });
    }
    Ok(CallDesk {
        edition: protocols::edition(app, &mut db, dispatcher.region(), stage, None).await?.for_screens(),
        crews: crews.into_iter().map(|(id, name, devices)| (id, name, devices > 0)).collect(),
        referrals,
    })
}

pub async fn record(app: &App, dispatcher: &Dispatcher, command: &str, record: CallRecord) -> Result<i64> {
    let CallRecord { stage, edition, caller, answers, chosen, crew, referral } = record;
    let invalid = |problem: &str| Err(ErrorCode::Invalid.saying(problem));
    if [&caller.address, &caller.complaint].iter().any(|text| text.chars().count() > MOST_CHARS)
        || caller.age > Some(MAX_AGE)
    {
        return invalid("住所と主訴は500文字以内、年齢は0〜130で入力してください。");
    }
    if ![Stage::Call, Stage::Advice].contains(&stage)
        || chosen.is_some_and(|level| !stage.levels().contains(&level))
    {
        return Err(ErrorCode::BadRequest.into());
    }
    let mut write = Write::begin(app).await?;
    let edition = protocols::edition(app, write.db(), dispatcher.region(), stage, Some(edition)).await?;
    let walk = edition.protocol.walk(&answers);
    let level = chosen.or(walk.level);
    let earlier = query("SELECT id FROM calls WHERE region_id = $1 AND command = $2");
    let is_revision = earlier
        .bind(dispatcher.region())
        .bind(token::from_client(command)?)
        .fetch_optional(write.db())
        .await?
        .is_some();
    // A crew can be sent, and recalled, before the questions are finished.
    if level.is_none() && crew.is_none() && !is_revision {
        return invalid("緊急度を選んでください。");
    }
    let sql =
        "SELECT COUNT(*) FROM crews c JOIN areas a ON a.id = c.area_id WHERE c.id = $1 AND a.region_id = $2";
    if crew.is_some()
        && query_scalar::<i64>(sql).bind(crew).bind(dispatcher.region()).fetch_one(write.db()).await? == 0
    {
        return invalid("この救急隊は見つかりません。");
    }

    let answers = walk
        .answered
        .iter()
        .map(|(question, answer)| format!("{} → {}", question.title, answer.label))
        .collect();
    let content = Content { caller, answers, protocol: edition.name(), suggested: walk.level };
    let (id, case): (i64, Option<CaseNumber>) = query_as(
        "INSERT INTO calls (region_id, command, at, stage, level, crew_id, sealed_content, referral_id)
         VALUES ($1, $2, $3, $4, $5, $6, $7, (SELECT id FROM calls WHERE id = $8 AND region_id = $1))
         ON CONFLICT (region_id, command) DO UPDATE SET
           level = $5, crew_id = $6, sealed_content = $7, received_at = NULL,
           is_superseded = CASE WHEN calls.crew_id = $6 THEN calls.is_superseded ELSE 0 END
         RETURNING id, case_id",
    )
    .bind(dispatcher.region())
    .bind(token::from_client(command)?)
    .bind(write.now)
    .bind(stage.code())
    .bind(level)
    .bind(crew)
    .bind(app.keys.seal_json(Sealed::CALL, &content)?)
    .bind(referral)
    .fetch_one(write.db())
    .await?;
    let sql = "UPDATE calls SET is_superseded = 1 WHERE crew_id = $1 AND id < $2 AND is_superseded = 0";
    query(sql).bind(crew).bind(id).execute(write.db()).await?;
    write.audit(dispatcher.who(), Action::RecordCall, format!("call:{id}"));
    write.commit().await?;
    if let Some(case) = case {
        super::cases::revise_call_level(app, case, level).await?;
    }
    Ok(id)
}

/// The latest call that this crew was sent to, until the crew registers it.
pub async fn assignment(app: &App, device: &PairedDevice) -> Result<Option<Assignment>> {
    let found: Option<(i64, Timestamp, Option<Level>, Vec<u8>)> = query_as(
        "SELECT id, at, level, sealed_content FROM calls
         WHERE id = (SELECT MAX(id) FROM calls WHERE crew_id = $1) AND at > $2 AND case_id IS NULL
         AND is_superseded = 0",
    )
    .bind(device.crew().id())
    .bind(app.now() - CURRENT_FOR)
    .fetch_optional(app.db.pool())
    .await?;
    let Some((id, at, level, sealed)) = found else { return Ok(None) };
    let Content { caller, .. } = app.keys.open_json(Sealed::CALL, &sealed)?;
    note_receipt(app, device.crew(), id, &sealed).await?;
    let form = Form::from([
        (Field::Assignment, &*id.to_string()),
        (Field::Address, &caller.address),
        (Field::EstimatedAge, &caller.age.map(|age| age.to_string()).unwrap_or_default()),
        (Field::Sex, caller.sex.code()),
        (Field::Complaint, &caller.complaint),
    ]);
    Ok(Some(Assignment { id, at, level, form }))
}

/// Matching the content keeps a revision made meanwhile from counting as received.
async fn note_receipt(app: &App, crew: &Crew, call: i64, sealed: &[u8]) -> Result<()> {
    let is_new = query_scalar("SELECT COUNT(*) FROM calls WHERE id = $1 AND received_at IS NULL");
    let unreceived: i64 = is_new.bind(call).fetch_one(app.db.pool()).await?;
    if unreceived == 0 {
        return Ok(());
    }
    let mut write = Write::begin(app).await?;
    let note = query("UPDATE calls SET received_at = $1 WHERE id = $2 AND sealed_content = $3");
    note.bind(write.now).bind(call).bind(sealed).execute(write.db()).await?;
    write.audit(&crew.who(), Action::OpenCall, format!("call:{call}"));
    write.commit().await
}

/// After the region's retention period.
pub async fn erase_expired(app: &App) -> Result<()> {
    let sql =
        "DELETE FROM calls WHERE at <= $1 - $2 * (SELECT retention_days FROM regions WHERE id = region_id)";
    query(sql).bind(app.now()).bind(DAY).execute(app.db.writer()).await?;
    Ok(())
}
