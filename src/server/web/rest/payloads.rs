//! What the REST API sends and receives. These are a promise to other programs: only add to them.

use super::schema::{code, code_or_null, codes, form};
use crate::api::ErrorCode;
use crate::api::payloads::crew::{CrewCase, RecipientView};
use crate::server::care::cases::export::Record;
use domain::case::outcome::{Disposition, Outcome, Severity, Treatment};
use domain::case::{Answer, Ending, Reason, Standing, Status};
use domain::patient::birth::AgeBand;
use domain::patient::form::{Field, Form};
use domain::patient::latest::Latest;
use domain::patient::vitals::{Consciousness, Vitals};
use domain::patient::{Patient, Sex};
use domain::rules::urgency::{Level, Measure};
use domain::time::{Date, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::Value;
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
    // Keys added since the first release are skipped when absent, so that a retry keeps its id.
    /// How far out the position may be. Beyond 1000, hospitals are not ranked by it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(minimum = 0, example = 25)]
    pub accuracy_metres: Option<f64>,
    /// When the crew reached the patient, within the last 24 hours. Time on scene counts from here.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(format = DateTime)]
    pub contact_at: Option<String>,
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
    /// The hospital's last word, by whatever channel or step it came.
    #[schema(schema_with = code_or_null::<Standing>)]
    pub standing: Option<Standing>,
}

/// Something in the request that was dropped or doubted. The rest was carried out.
#[derive(Serialize, ToSchema)]
pub struct Warning {
    /// A key of the form or of the body, or a query parameter.
    pub field: String,
    /// In Japanese, for people. It never quotes a value.
    pub message: String,
}

impl Warning {
    pub fn new(field: &str, message: &str) -> Warning {
        Warning { field: format!("{field:.40}"), message: message.into() }
    }
}

/// The latest value of one measure, from whichever set last held it.
#[derive(Serialize, ToSchema)]
pub struct Measured {
    #[schema(schema_with = code::<Measure>)]
    pub measure: Measure,
    /// In the unit that a set of vital signs uses.
    #[schema(value_type = f64)]
    pub value: Value,
    #[schema(format = DateTime)]
    pub at: String,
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
    #[schema(schema_with = code_or_null::<Level>)]
    pub urgency: Option<Level>,
    /// What changes a hospital's answer, in Japanese, such as 抗凝固薬.
    pub flags: Vec<String>,
    #[schema(inline)]
    pub latest: Vec<Measured>,
    #[schema(format = DateTime)]
    pub onset_at: Option<String>,
    #[schema(format = DateTime)]
    pub contact_at: Option<String>,
    /// What this request held that was dropped or doubted. Always present, and empty for a read.
    #[schema(inline)]
    pub warnings: Vec<Warning>,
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
    #[schema(inline)]
    pub latest: Vec<Measured>,
    /// What changes a hospital's answer, in Japanese, such as 抗凝固薬.
    pub flags: Vec<String>,
    #[schema(format = DateTime)]
    pub onset_at: Option<String>,
    /// When the crew reached the patient, or failing that when it filled in the form.
    #[schema(format = DateTime)]
    pub contact_at: String,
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
    /// The numbers of cases on this page whose stored content is damaged. They count towards `limit`.
    pub unreadable: Vec<i64>,
    /// Query parameters that were not used.
    #[schema(inline)]
    pub warnings: Vec<Warning>,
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
    fn from(RecipientView { hospital, answer, reason, standing, .. }: RecipientView) -> Self {
        HospitalAnswer { hospital: Named { id: hospital.id, name: hospital.name }, answer, reason, standing }
    }
}

impl CaseStatus {
    pub fn of(CrewCase { board, patient, contact_at, .. }: CrewCase, warnings: Vec<Warning>) -> CaseStatus {
        CaseStatus {
            number: board.number.0,
            version: board.version,
            status: board.status,
            confirmed_by: board.state.holder,
            answers: board.recipients.into_iter().map(Into::into).collect(),
            urgency: patient.triage.level(),
            latest: Latest::of(&patient.vitals).map(each_measure).unwrap_or_default(),
            onset_at: patient.triage.onset_at.map(Timestamp::rfc3339),
            flags: patient.triage.flags,
            contact_at: contact_at.map(Timestamp::rfc3339),
            warnings,
        }
    }
}

fn each_measure(Latest { values, measured_at: times }: Latest) -> Vec<Measured> {
    let scales = [(&values.consciousness, times.consciousness), (&values.other_scale, times.other_scale)];
    let scales = scales.into_iter().filter_map(|(level, at)| {
        let (measure, value) = level.as_ref()?.measure();
        Some((measure, Some(value), at))
    });
    let others = [
        (Measure::Breathing, values.breathing, times.breathing),
        (Measure::Pulse, values.pulse, times.pulse),
        (Measure::Systolic, values.systolic, times.systolic),
        (Measure::Diastolic, values.diastolic, times.diastolic),
        (Measure::Spo2, values.spo2, times.spo2),
        (Measure::Spo2OnOxygen, values.spo2_on_oxygen, times.spo2_on_oxygen),
        (Measure::Oxygen, values.oxygen_tenths, times.oxygen),
        (Measure::Temperature, values.temperature_tenths, times.temperature),
    ];
    let measured = |(measure, value, at): (Measure, Option<u32>, Timestamp)| {
        let value = match measure {
            Measure::Oxygen | Measure::Temperature => Value::from(f64::from(value?) / 10.0),
            _ => Value::from(value?),
        };
        Some(Measured { measure, value, at: at.rfc3339() })
    };
    scales.chain(others).filter_map(measured).collect()
}

impl From<&Vitals> for VitalSigns {
    fn from(set: &Vitals) -> Self {
        let [jcs, gcs] = [Measure::Jcs, Measure::Gcs].map(|wanted| {
            let mut scales = set.consciousness.iter().chain(&set.other_scale).map(Consciousness::measure);
            scales.find(|(scale, _)| *scale == wanted).map(|(_, value)| value)
        });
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
            latest: record.latest.map(each_measure).unwrap_or_default(),
            onset_at: triage.onset_at.map(Timestamp::rfc3339),
            flags: triage.flags,
            contact_at: record.contact_at.rfc3339(),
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
