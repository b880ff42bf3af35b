//! What a hospital's screens send and receive. Only [`CaseView::Holder`] can carry an identity.

use super::Result;
use super::crew::{CrewName, Recipient};
use crate::domain::case::{Answer, HospitalStep, Reason, Status};
use crate::domain::case_number::CaseNumber;
use crate::domain::patient::{Findings, Identity};
use crate::domain::place::Place;
use crate::domain::time::Timestamp;
use crate::domain::vitals::Vitals;
use leptos::prelude::*;
use leptos::server_fn::codec::Json;
use serde::{Deserialize, Serialize};

/// Every case that a hospital can see now.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Desk {
    pub hospital_id: i64,
    pub hospital: String,
    pub cases: Vec<CaseRow>,
    pub notices: Vec<Notice>,
    pub now: Timestamp,
}

/// News of a case that this hospital said it could take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    pub id: i64,
    pub at: Timestamp,
    pub text: String,
    pub is_read: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseRow {
    pub number: CaseNumber,
    /// Rises with every change.
    pub version: i64,
    pub registered_at: Timestamp,
    pub status: Status,
    pub findings: Findings,
    pub latest_vitals: Option<Vitals>,
    pub crew: CrewName,
    pub photo_count: usize,
    /// This hospital has confirmed.
    pub ours: bool,
    pub answer: Option<Answer>,
    pub reason: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseDetail {
    pub row: CaseRow,
    pub place: Option<Place>,
    pub vitals: Vec<Vitals>,
    pub recipients: Vec<Recipient>,
    /// Each is at `/api/v1/photos/<id>/full` and `/thumbnail`.
    pub photos: Vec<String>,
    /// How many more there are for the hospital that confirms.
    pub held_photos: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CaseView {
    Candidate { detail: CaseDetail },
    Holder { detail: CaseDetail, identity: Identity },
}

/// The data of an `update` event on `/api/v1/hospital/stream`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DeskUpdate {
    Snapshot(Desk),
    Case(Box<CaseRow>),
    Notices(Vec<Notice>),
    Gone { number: CaseNumber, version: i64 },
}

#[server(prefix = "/api/v1", endpoint = "hospital/desk", input = Json)]
pub async fn open_desk() -> Result<Desk> {
    use crate::server::{cases, http::call::Call};
    let call = Call::current()?;
    cases::open_desk(&call.app, &call.staff().await?).await
}

#[server(prefix = "/api/v1", endpoint = "hospital/case", input = Json)]
pub async fn hospital_case(number: CaseNumber) -> Result<CaseView> {
    use crate::server::{cases, http::call::Call};
    let call = Call::current()?;
    cases::open_as_hospital(&call.app, &call.staff().await?, number).await
}

/// Answers, confirms or withdraws. Repeating a `command` changes nothing.
#[server(prefix = "/api/v1", endpoint = "hospital/step", input = Json)]
pub async fn take_step(number: CaseNumber, command: String, step: HospitalStep) -> Result<CaseRow> {
    use crate::server::{cases, http::call::Call};
    let call = Call::current()?;
    cases::hospital_step(&call.app, &call.staff().await?, number, &command, step).await
}

/// Marks notices as read, up to and including `newest`, for the whole hospital.
#[server(prefix = "/api/v1", endpoint = "hospital/notices/read", input = Json)]
pub async fn read_notices(newest: i64) -> Result<()> {
    use crate::server::{http::call::Call, notices};
    let call = Call::current()?;
    notices::mark_read(&call.app, &call.staff().await?, newest).await
}
