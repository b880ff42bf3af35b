//! What the REST API sends and receives. These are a promise to other programs: only add to them.

use super::schema::{code, code_or_null, codes, form};
use crate::api::ErrorCode;
use crate::api::payloads::crew::{Board, RecipientView};
use crate::server::care::cases::export::Record;
use domain::case::outcome::{Disposition, Outcome, Severity, Treatment};
use domain::case::{Answer, Ending, Reason, Status};
use domain::patient::birth::AgeBand;
use domain::patient::form::{Field, Form};
use domain::patient::vitals::{Consciousness, Vitals};
use domain::patient::{Patient, Sex};
use domain::rules::urgency::Level;
use domain::time::{Date, Timestamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewCase {
    /// An id from the list of crews.
    pub crew: i64,
    /// The crew's form, every value a string. Without `areas`, the crew's usual ones; without `phone`, no SMS.
    #[schema(schema_with = form)]
    pub form: Form,
    #[schema(minimum = -90, maximum = 90, example = 38.2404)]
    pub latitude: Option<f64>,
    #[schema(minimum = -180, maximum = 180, example = 140.3633)]
    pub longitude: Option<f64>,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Changes {
    /// Only the fields given are read. In a correction, an empty string clears one.
    #[schema(schema_with = form)]
    pub form: Form,
}

#[derive(Serialize, ToSchema)]
pub struct Named {
    pub id: i64,
    pub name: String,
}

#[derive(Serialize, ToSchema)]
pub struct CrewEntry {
    pub id: i64,
    pub name: String,
    /// Those that the form's `areas` may name, joined by commas.
    #[schema(inline)]
    pub areas: Vec<Named>,
}

#[derive(Serialize, ToSchema)]
pub struct HospitalAnswer {
    #[schema(inline)]
    pub hospital: Named,
    #[schema(schema_with = code_or_null::<Answer>)]
    pub answer: Option<Answer>,
    #[schema(schema_with = code_or_null::<Reason>)]
    pub reason: Option<Reason>,
}

#[derive(Serialize, ToSchema)]
pub struct CaseStatus {
    /// The patient number without its prefix.
    pub number: i64,
    pub version: i64,
    #[schema(schema_with = code::<Status>)]
    pub status: Status,
    pub confirmed_by: Option<i64>,
    /// Best first.
    #[schema(inline)]
    pub answers: Vec<HospitalAnswer>,
}

#[derive(Serialize, ToSchema)]
pub struct VitalSigns {
    /// RFC 3339, like every time.
    #[schema(format = DateTime)]
    pub at: String,
    pub jcs: Option<u32>,
    pub gcs: Option<u32>,
    pub breathing: Option<u32>,
    pub pulse: Option<u32>,
    pub systolic: Option<u32>,
    pub diastolic: Option<u32>,
    pub spo2: Option<u32>,
    pub spo2_on_oxygen: Option<u32>,
    /// Litres a minute.
    pub oxygen: Option<f64>,
    /// Degrees Celsius.
    pub temperature: Option<f64>,
}

#[derive(Serialize, ToSchema)]
pub struct Detail {
    #[schema(schema_with = code::<Field>)]
    pub field: Field,
    pub text: String,
}

#[derive(Serialize, ToSchema)]
pub struct CaseOutcome {
    #[schema(schema_with = code::<Severity>)]
    pub severity: Severity,
    pub diagnosis: String,
    #[schema(schema_with = code::<Disposition>)]
    pub disposition: Disposition,
    #[schema(schema_with = codes::<Treatment>)]
    pub treatments: Vec<Treatment>,
    /// The FDMA verification level. `green` stands for green or white.
    #[schema(schema_with = code::<Level>)]
    pub verification: Level,
}

#[derive(Serialize, ToSchema)]
pub struct CaseRecord {
    pub number: i64,
    pub version: i64,
    #[schema(inline)]
    pub crew: Named,
    #[schema(schema_with = code::<Status>)]
    pub status: Status,
    #[schema(schema_with = code_or_null::<Ending>)]
    pub ending: Option<Ending>,
    pub confirmed_by: Option<i64>,
    pub destination: String,
    /// Empty when unknown, or no longer shown.
    pub name: String,
    #[schema(format = Date)]
    pub birth_date: Option<String>,
    pub address: String,
    #[schema(schema_with = code::<Sex>)]
    pub sex: Sex,
    /// As the screens show it, with the sex.
    pub age: String,
    #[schema(schema_with = code_or_null::<AgeBand>)]
    pub age_band: Option<AgeBand>,
    pub complaint: String,
    pub history: String,
    #[schema(schema_with = code_or_null::<Level>)]
    pub urgency: Option<Level>,
    #[schema(inline)]
    pub details: Vec<Detail>,
    #[schema(inline)]
    pub vitals: Vec<VitalSigns>,
    #[schema(format = DateTime)]
    pub registered_at: String,
    #[schema(format = DateTime)]
    pub confirmed_at: Option<String>,
    #[schema(format = DateTime)]
    pub left_scene_at: Option<String>,
    #[schema(format = DateTime)]
    pub arrived_at: Option<String>,
    #[schema(format = DateTime)]
    pub ended_at: Option<String>,
    pub calls: i64,
    #[schema(inline)]
    pub answers: Vec<HospitalAnswer>,
    #[schema(inline)]
    pub outcome: Option<CaseOutcome>,
}

#[derive(Serialize, ToSchema)]
pub struct RecordPage {
    /// Newest first.
    #[schema(inline)]
    pub records: Vec<CaseRecord>,
    /// Give it as `before` for the next page. Null when there is none.
    pub next: Option<i64>,
}

/// Describes `ApiError`, which the browser shares and so cannot derive this.
#[derive(ToSchema)]
#[expect(dead_code, reason = "only described")]
pub struct Refused {
    #[schema(schema_with = code::<ErrorCode>)]
    code: ErrorCode,
    /// In Japanese, for people.
    message: String,
    #[schema(inline)]
    fields: Vec<RefusedField>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "only described")]
struct RefusedField {
    #[schema(schema_with = code::<Field>)]
    field: Field,
    message: String,
}

pub fn iso_date(Date { year, month, day }: Date) -> String {
    format!("{year}-{month:02}-{day:02}")
}

impl From<RecipientView> for HospitalAnswer {
    fn from(RecipientView { hospital, answer, reason, .. }: RecipientView) -> Self {
        HospitalAnswer { hospital: Named { id: hospital.id, name: hospital.name }, answer, reason }
    }
}

impl From<Board> for CaseStatus {
    fn from(board: Board) -> Self {
        let answers = board.recipients.into_iter().map(Into::into).collect();
        CaseStatus {
            number: board.number.0,
            version: board.version,
            status: board.status,
            confirmed_by: board.state.holder,
            answers,
        }
    }
}

impl From<&Vitals> for VitalSigns {
    fn from(set: &Vitals) -> Self {
        let (jcs, gcs) = match set.consciousness {
            Some(Consciousness::Jcs { level, .. }) => (Some(level), None),
            Some(Consciousness::Gcs { eye, verbal, motor }) => (None, Some(eye + verbal + motor)),
            None => (None, None),
        };
        let Vitals { breathing, pulse, systolic, diastolic, spo2, spo2_on_oxygen, .. } = *set;
        let [oxygen, temperature] =
            [set.oxygen_tenths, set.temperature_tenths].map(|tenths| Some(f64::from(tenths?) / 10.0));
        VitalSigns {
            at: set.at.rfc3339(),
            jcs,
            gcs,
            breathing,
            pulse,
            systolic,
            diastolic,
            spo2,
            spo2_on_oxygen,
            oxygen,
            temperature,
        }
    }
}

impl From<Outcome> for CaseOutcome {
    fn from(outcome: Outcome) -> Self {
        let verification = outcome.verification();
        let Outcome { severity, diagnosis, disposition, treatments } = outcome;
        CaseOutcome { severity, diagnosis, disposition, treatments, verification }
    }
}

impl From<Record> for CaseRecord {
    fn from(record: Record) -> Self {
        let Patient { identity, findings, details, vitals, triage } = record.patient;
        CaseRecord {
            number: record.number.0,
            version: record.version,
            crew: Named { id: record.crew.id, name: record.crew.name },
            status: record.state.status(),
            ending: record.state.ending,
            confirmed_by: record.state.holder,
            destination: record.destination,
            name: identity.name,
            birth_date: identity.birth.map(iso_date),
            address: identity.address,
            sex: findings.sex,
            age: findings.age_and_sex(),
            age_band: findings.age.band(),
            complaint: findings.complaint,
            history: findings.history,
            urgency: triage.level(),
            details: details.into_iter().map(|(field, text)| Detail { field, text }).collect(),
            vitals: vitals.iter().map(Into::into).collect(),
            registered_at: record.state.registered_at.rfc3339(),
            confirmed_at: record.confirmed_at.map(Timestamp::rfc3339),
            left_scene_at: record.progress.left_scene_at.map(Timestamp::rfc3339),
            arrived_at: record.progress.arrived_at.map(Timestamp::rfc3339),
            ended_at: record.progress.ended_at.map(Timestamp::rfc3339),
            calls: record.calls.len() as i64,
            answers: record.recipients.into_iter().map(Into::into).collect(),
            outcome: record.outcome.map(Into::into),
        }
    }
}
