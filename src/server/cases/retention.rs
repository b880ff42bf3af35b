//! Erasing cases after their region's retention period, leaving only coarse figures.

use super::{Case, Edit};
use crate::api::{ErrorCode, Result};
use crate::domain::birth::AgeBand;
use crate::domain::case::{Answer, Reason};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use crate::domain::patient::Sex;
use crate::domain::time::{DAY, SECOND, Timestamp};
use crate::server::audit::{Action, Who};
use crate::server::{App, token};
use serde::Serialize;

/// Exact durations could be matched against the audit trail, which keeps the patient number.
const ROUNDED_TO: i64 = 30 * SECOND;

/// The `facts` of `case_statistics`. A stored format: new fields need a default.
#[derive(Serialize)]
struct Facts {
    age_band: Option<AgeBand>,
    sex: Sex,
    seconds_to_first_answer: Option<i64>,
    seconds_to_confirmation: Option<i64>,
    answers: Vec<(i64, Option<Answer>, Option<Reason>)>,
}

pub async fn erase_expired(app: &App) -> Result<()> {
    let regions: Vec<(i64, i64)> =
        sqlx::query_as("SELECT id, retention_days FROM regions").fetch_all(app.db.pool()).await?;
    for (region, days) in regions {
        let sql = "SELECT id FROM cases WHERE region_id = $1 AND registered_at <= $2 LIMIT 1000";
        let due = sqlx::query_scalar(sql).bind(region).bind(app.now() - days * DAY).fetch_all(app.db.pool());
        for number in due.await? {
            match erase(app, number).await {
                // Another server got there first.
                Err(error) if error.code == ErrorCode::NotFound => {}
                other => other?,
            }
        }
    }
    Ok(())
}

async fn erase(app: &App, number: CaseNumber) -> Result<()> {
    let Edit { mut write, case, .. } = Edit::begin(app, number).await?;
    let sql = "SELECT action, at FROM case_history WHERE case_id = $1 ORDER BY version";
    let history: Vec<(String, Timestamp)> = sqlx::query_as(sql).bind(number).fetch_all(write.db()).await?;
    let date = case.state.registered_at.date();
    sqlx::query("INSERT INTO case_statistics (id, region_id, crew_id, hospital_id, month, facts) VALUES ($1, $2, $3, $4, $5, $6)")
        .bind(i64::from_le_bytes(token::random_bytes()))
        .bind(case.region)
        .bind(case.crew.id)
        .bind(case.state.holder)
        .bind(i64::from(date.year) * 100 + i64::from(date.month))
        .bind(serde_json::json!(facts(&case, &history)).to_string())
        .execute(write.db())
        .await?;
    // Photos, history, notices and messages go with it.
    sqlx::query("DELETE FROM cases WHERE id = $1").bind(number).execute(write.db()).await?;
    write.audit(&Who { region: Some(case.region), ..Who::system() }, Action::Erase, number);
    write.commit().await
}

fn facts(case: &Case, history: &[(String, Timestamp)]) -> Facts {
    let times =
        |wanted: Action| history.iter().filter(move |(action, _)| action == wanted.code()).map(|(_, at)| *at);
    let seconds =
        |at: Timestamp| (at - case.state.registered_at + ROUNDED_TO / 2) / ROUNDED_TO * ROUNDED_TO / SECOND;
    let findings = &case.content.patient.findings;
    Facts {
        age_band: findings.age.band(),
        sex: findings.sex,
        seconds_to_first_answer: times(Action::Answer).min().map(seconds),
        seconds_to_confirmation: case.state.holder.and(times(Action::Confirm).max()).map(seconds),
        answers: case.recipients.iter().map(|to| (to.hospital_id, to.answer, to.reason)).collect(),
    }
}
