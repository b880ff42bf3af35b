//! What the REST API sends and receives. These are a promise to other programs: only add to them.

use super::schema::{Schema, payload};
use crate::api::crew::{Board, Recipient};
use crate::domain::birth::AgeBand;
use crate::domain::case::{Answer, Ending, Reason, Status};
use crate::domain::form::{Field, Form};
use crate::domain::outcome::{Disposition, Outcome, Severity, Treatment};
use crate::domain::patient::{Patient, Sex};
use crate::domain::time::{Date, Timestamp};
use crate::domain::urgency::Level;
use crate::domain::vitals::{Consciousness, Vitals};
use crate::server::cases::records::Record;

payload! {
    pub struct NewCase {
        /// An id from the list of crews.
        pub crew: i64,
        /// The crew's form, every value a string. Without `areas`, the crew's usual ones; without `phone`, no SMS.
        pub form: Form,
        pub latitude: Option<f64>,
        pub longitude: Option<f64>,
    }
}

payload! {
    pub struct Changes {
        /// Only the fields given are read. In a correction, an empty string clears one.
        pub form: Form,
    }
}

payload! {
    pub struct Named {
        pub id: i64,
        pub name: String,
    }
}

payload! {
    pub struct CrewEntry {
        pub id: i64,
        pub name: String,
        /// Those that the form's `areas` may name, joined by commas.
        pub areas: Vec<Named>,
    }
}

payload! {
    pub struct HospitalAnswer {
        pub hospital: Named,
        pub answer: Option<Answer>,
        pub reason: Option<Reason>,
    }
}

payload! {
    pub struct CaseStatus {
        /// The patient number without its prefix.
        pub number: i64,
        pub version: i64,
        pub status: Status,
        pub confirmed_by: Option<i64>,
        /// Best first.
        pub answers: Vec<HospitalAnswer>,
    }
}

payload! {
    pub struct VitalSigns {
        /// RFC 3339, like every time.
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
}

payload! {
    pub struct Detail {
        pub field: Field,
        pub text: String,
    }
}

payload! {
    pub struct CaseOutcome {
        pub severity: Severity,
        pub diagnosis: String,
        pub disposition: Disposition,
        pub treatments: Vec<Treatment>,
        /// The FDMA verification level. `green` stands for green or white.
        pub verification: Level,
    }
}

payload! {
    pub struct CaseRecord {
        pub number: i64,
        pub version: i64,
        pub crew: Named,
        pub status: Status,
        pub ending: Option<Ending>,
        pub confirmed_by: Option<i64>,
        pub destination: String,
        /// Empty when unknown, or no longer shown.
        pub name: String,
        pub birth_date: Option<String>,
        pub address: String,
        pub sex: Sex,
        /// As the screens show it, with the sex.
        pub age: String,
        pub age_band: Option<AgeBand>,
        pub complaint: String,
        pub history: String,
        pub urgency: Option<Level>,
        pub details: Vec<Detail>,
        pub vitals: Vec<VitalSigns>,
        pub registered_at: String,
        pub confirmed_at: Option<String>,
        pub left_scene_at: Option<String>,
        pub arrived_at: Option<String>,
        pub ended_at: Option<String>,
        pub calls: i64,
        pub answers: Vec<HospitalAnswer>,
        pub outcome: Option<CaseOutcome>,
    }
}

payload! {
    pub struct RecordPage {
        /// Newest first.
        pub records: Vec<CaseRecord>,
        /// Give it as `before` for the next page. Null when there is none.
        pub next: Option<i64>,
    }
}

pub fn iso_date(Date { year, month, day }: Date) -> String {
    format!("{year}-{month:02}-{day:02}")
}

impl From<Recipient> for HospitalAnswer {
    fn from(Recipient { hospital, answer, reason, .. }: Recipient) -> Self {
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
