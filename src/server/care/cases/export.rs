//! A whole case as one record: for the transport record, FHIR and the REST API.

use super::store::{self, Listed, StoredCase};
use crate::api::payloads::crew::{CrewName, RecipientView};
use crate::api::{ErrorCode, Result};
use crate::server::auth::api_token::{ApiToken, Scope};
use crate::server::auth::{CaseCrew, Staff};
use crate::server::platform::db::query_scalar;
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use domain::case::exchange::{Call, Progress};
use domain::case::outcome::Outcome;
use domain::case::{Access, CaseNumber, CaseState, READABLE_AFTER_ENDING, VISIBLE_FOR};
use domain::patient::Patient;
use domain::patient::latest::Latest;
use domain::time::Timestamp;
use std::collections::BTreeSet;

pub struct Record {
    pub number: CaseNumber,
    pub version: i64,
    pub crew: CrewName,
    pub state: CaseState,
    pub patient: Patient,
    pub latest: Option<Latest>,
    pub contact_at: Timestamp,
    pub entered_at: Timestamp,
    pub confirmed_at: Option<Timestamp>,
    pub progress: Progress,
    /// A hospital's name, or what the crew typed for one outside Hanso.
    pub destination: String,
    pub recipients: Vec<RecipientView>,
    pub calls: Vec<Call>,
    pub outcome: Option<Outcome>,
}

pub struct Page {
    /// Newest first.
    pub records: Vec<Record>,
    /// Those on this page whose stored content is damaged.
    pub unreadable: Vec<CaseNumber>,
    /// The lowest number looked at, when there may be more below it.
    pub next: Option<CaseNumber>,
}

/// What a case is tied to outside itself.
pub struct Links {
    /// Those whose hospitals were told.
    pub areas: BTreeSet<i64>,
    /// Where the crew's SMS go.
    pub phone: Option<String>,
    /// The 119 call that it came of.
    pub call: Option<i64>,
}

impl StoredCase {
    fn record(self) -> Record {
        let outcome = self.case.outcome().map(|recorded| recorded.outcome.clone());
        let destination = self.case.receiver().map(|id| self.case.hospital_name(id).to_string());
        Record {
            number: self.case.number,
            version: self.case.version,
            recipients: self.case.recipients.iter().map(|to| self.shown(to)).collect(),
            latest: Latest::of(&self.case.content.patient.vitals),
            contact_at: self.case.contact_at(),
            calls: self.case.calls_made().cloned().collect(),
            crew: self.crew,
            state: self.case.state,
            patient: self.case.content.patient,
            entered_at: self.case.content.entered_at,
            confirmed_at: self.case.content.log.confirmed_at,
            progress: self.case.content.log.progress,
            destination: destination.unwrap_or(self.case.content.log.elsewhere),
            outcome,
        }
    }

    fn record_for_holder(self, hospital: i64, now: Timestamp) -> Result<Record> {
        self.case.recipient(hospital)?;
        match self.case.state.access(hospital, now)? {
            Access::Holder => Ok(self.record()),
            Access::Candidate => Err(ErrorCode::Forbidden.saying("受入確定した患者だけを出力できます。")),
        }
    }

    /// The name goes when it would go from the crew's own screen.
    fn record_for_department(mut self, now: Timestamp) -> Record {
        let content = &mut self.case.content;
        let ended_long_ago =
            content.log.progress.ended_at.is_some_and(|at| now - at >= READABLE_AFTER_ENDING);
        if ended_long_ago || now - self.case.state.registered_at >= VISIBLE_FOR {
            let names = content.chart.names();
            let Patient { identity, findings, details, triage, .. } = &mut content.patient;
            let diagnosis = content.log.outcome.as_mut().map(|recorded| &mut recorded.outcome.diagnosis);
            let texts = details.iter_mut().map(|(_, text)| text).chain(diagnosis).chain([
                &mut findings.complaint,
                &mut findings.history,
                &mut triage.category,
                &mut content.log.elsewhere,
            ]);
            texts.for_each(|text| names.hide_in(text));
            (identity.name, identity.birth, identity.address) = Default::default();
        }
        self.record()
    }
}

async fn load(app: &App, number: CaseNumber) -> Result<StoredCase> {
    store::load(app, &mut *app.db.read().await?, number).await
}

pub async fn for_staff(app: &App, staff: &Staff, number: CaseNumber) -> Result<Record> {
    let record = load(app, number).await?.record_for_holder(staff.hospital(), app.now())?;
    reads::record(app, staff.who(), Action::Export, number).await?;
    Ok(record)
}

pub async fn for_crew(app: &App, crew: &CaseCrew) -> Result<Record> {
    reads::record(app, &crew.who(), Action::Export, crew.case()).await?;
    Ok(load(app, crew.case()).await?.record())
}

pub async fn links(app: &App, crew: &CaseCrew) -> Result<Links> {
    let case = load(app, crew.case()).await?.case;
    let call = query_scalar("SELECT id FROM calls WHERE crew_id = $1 AND case_id = $2");
    let call = call.bind(case.crew).bind(case.number).fetch_optional(app.db.pool()).await?;
    Ok(Links { areas: case.recipients.iter().map(|to| to.area).collect(), phone: case.content.phone, call })
}

/// Up to `most` of the records that a token may read, newest first, numbered below `before`.
pub async fn for_token(app: &App, token: &ApiToken, before: i64, most: i64) -> Result<Page> {
    let (mut db, now) = (app.db.read().await?, app.now());
    let query = match token.hospital() {
        Some(hospital) => query_scalar(
            "SELECT id FROM cases WHERE COALESCE(holder_id, agreed_id) = $1 AND holder_id = $1 AND registered_at > $2
             AND id < $3 ORDER BY id DESC LIMIT $4",
        )
        .bind(hospital)
        .bind(now - VISIBLE_FOR),
        None => query_scalar(
            "SELECT k.id FROM cases k JOIN crews c ON c.id = k.crew_id WHERE k.region_id = $1 AND c.department = $2
             AND k.id < $3 ORDER BY k.id DESC LIMIT $4",
        )
        .bind(token.region())
        .bind(token.department_for(Scope::Activity)?),
    };
    let numbers: Vec<CaseNumber> = query.bind(before).bind(most).fetch_all(&mut *db).await?;
    let Listed { cases, unreadable } = store::load_readable(app, &mut db, &numbers).await?;
    drop(db);
    let record = |case: StoredCase| match token.hospital() {
        Some(hospital) => case.record_for_holder(hospital, now).ok(),
        None => Some(case.record_for_department(now)),
    };
    let records: Vec<Record> = cases.into_iter().rev().filter_map(record).collect();
    let mut write = crate::server::records::Write::begin(app).await?;
    records.iter().for_each(|record| write.audit(token.who(), Action::Export, record.number));
    write.commit().await?;
    Ok(Page {
        records,
        unreadable: unreadable.iter().rev().map(|case| case.number).collect(),
        // Not from the records: a page that lost some is not the last.
        next: numbers.last().copied().filter(|_| numbers.len() as i64 == most),
    })
}

pub async fn for_hospital_token(app: &App, token: &ApiToken, number: CaseNumber) -> Result<Record> {
    token.require(Scope::Confirmed)?;
    let hospital = token.hospital().ok_or(ErrorCode::Forbidden)?;
    let record = load(app, number).await?.record_for_holder(hospital, app.now())?;
    reads::record(app, token.who(), Action::Export, number).await?;
    Ok(record)
}
