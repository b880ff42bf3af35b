//! The receiving hospital's record of what became of a patient. It is the one exception to the
//! 48-hour rule, so it shows only number, date, age, sex and the hospital's own chart number.

use super::edit::Edit;
use super::store::{self, StoredCase};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{PairedDevice, Staff};
use crate::server::platform::db::query_scalar;
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use domain::case::CaseNumber;
use domain::case::outcome::{Outcome, Recorded};
use domain::code::Code;
use domain::time::Timestamp;

/// In each list.
pub const MOST_SHOWN: i64 = 200;

pub struct WorkItem {
    pub number: CaseNumber,
    pub registered_at: Timestamp,
    pub age_and_sex: String,
    pub chart_number: String,
    pub recorded: Option<Recorded>,
}

impl StoredCase {
    fn work_item(&self, staff: &Staff) -> Result<WorkItem> {
        if self.case.receiver() != Some(staff.hospital()) {
            return Err(ErrorCode::NotFound.saying("自院に搬送された患者の中に、この患者番号はありません。"));
        }
        Ok(WorkItem {
            number: self.case.number,
            registered_at: self.case.state.registered_at,
            age_and_sex: self.case.content.patient.findings.age_and_sex(),
            chart_number: self
                .case
                .content
                .log
                .chart_numbers
                .get(&staff.hospital())
                .cloned()
                .unwrap_or_default(),
            recorded: self.case.outcome().cloned(),
        })
    }
}

/// The latest of those still to be recorded, then the latest that were.
pub async fn worklist(app: &App, staff: &Staff) -> Result<Vec<WorkItem>> {
    reads::record(app, staff.who(), Action::OpenOutcomes, format!("hospital:{}", staff.hospital())).await?;
    let (mut db, mut items) = (app.db.read().await?, Vec::new());
    for sql in [
        "SELECT id FROM cases WHERE COALESCE(holder_id, agreed_id) = $1 AND outcome_at IS NULL
         AND COALESCE(ending, 'lapsed') IN ('handed_over', 'lapsed') ORDER BY registered_at DESC LIMIT $2",
        "SELECT id FROM cases WHERE COALESCE(holder_id, agreed_id) = $1 AND outcome_at IS NOT NULL
         ORDER BY outcome_at DESC LIMIT $2",
    ] {
        let numbers = query_scalar(sql).bind(staff.hospital()).bind(MOST_SHOWN).fetch_all(&mut *db).await?;
        let cases = store::load_readable(app, &mut db, &numbers).await?.cases;
        items.extend(cases.iter().filter_map(|case| case.work_item(staff).ok()));
    }
    Ok(items)
}

pub async fn open(app: &App, staff: &Staff, number: CaseNumber) -> Result<WorkItem> {
    let item = store::load(app, &mut *app.db.read().await?, number).await?.work_item(staff)?;
    reads::record(app, staff.who(), Action::OpenOutcomes, number).await?;
    Ok(item)
}

/// With no outcome, only the chart number is saved, to find the patient by later.
pub async fn record(
    app: &App,
    staff: &Staff,
    number: CaseNumber,
    chart_number: String,
    outcome: Option<Outcome>,
) -> Result<()> {
    let mut edit = Edit::begin(app, number).await?;
    edit.stored.work_item(staff)?;
    let hospital = staff.hospital();
    let log = &mut edit.stored.case.content.log;
    log.chart_numbers.insert(hospital, chart_number);
    if let Some(outcome) = outcome {
        log.outcome = Some(Recorded { hospital, at: edit.write.now, outcome });
    }
    edit.commit(staff.who(), Action::RecordOutcome, Some(hospital), "").await.map(drop)
}

/// A heading and a line for each of the crew's cases that has one, newest first.
pub async fn for_crew(app: &App, device: &PairedDevice) -> Result<Vec<(String, String)>> {
    let crew = device.crew();
    reads::record(app, &crew.who(), Action::OpenOutcomes, format!("crews:{}", crew.id())).await?;
    let mut db = app.db.read().await?;
    let sql = "SELECT id FROM cases WHERE region_id = $1 AND crew_id = $2 AND outcome_at IS NOT NULL
               ORDER BY id DESC LIMIT $3";
    let numbers =
        query_scalar(sql).bind(crew.region()).bind(crew.id()).bind(MOST_SHOWN).fetch_all(&mut *db).await?;
    let describe = |StoredCase { case, .. }: &StoredCase| {
        let (Recorded { hospital, outcome, .. }, patient) = (case.outcome()?, &case.content.patient);
        let mut diagnosis = outcome.diagnosis.clone();
        case.content.chart.names().hide_in(&mut diagnosis);
        let when = case.state.registered_at.day_and_clock();
        let (severity, disposition) = (outcome.severity.label(), outcome.disposition.label());
        Some((
            format!(
                "{}　{when}　{}　{}",
                case.number,
                patient.findings.age_and_sex(),
                patient.triage.label()
            ),
            format!("{}：{severity}　{disposition}　{diagnosis}", case.hospital_name(*hospital)),
        ))
    };
    Ok(store::load_readable(app, &mut db, &numbers).await?.cases.iter().rev().filter_map(describe).collect())
}
