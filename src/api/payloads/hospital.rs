//! What a hospital's screens send and receive. Only [`CaseView::Holder`] can carry an identity.

use super::availability::Availability;
use super::crew::{CrewName, RecipientView};
use super::incident::IncidentView;
use domain::case::exchange::{Note, Progress, Question};
use domain::case::{Alert, Answer, CaseNumber, Ending, Reason, Standing, Status};
use domain::eta::Eta;
use domain::patient::amendment::Amendment;
use domain::patient::form::Field;
use domain::patient::latest::{Latest, MeasuredAt};
use domain::patient::triage::Triage;
use domain::patient::vitals::Vitals;
use domain::patient::{Findings, Identity};
use domain::place::Place;
use domain::rules::urgency::Level;
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

/// Every case that a hospital can see now.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Desk {
    pub hospital_id: i64,
    pub hospital: String,
    pub cases: Vec<CaseRow>,
    #[serde(default)]
    pub unreadable: Vec<Unreadable>,
    pub incidents: Vec<IncidentView>,
    #[serde(default)]
    pub has_unreadable_incident: bool,
    pub notices: Vec<Notice>,
    /// Alerts that this hospital has chosen not to hear.
    pub muted: Vec<Alert>,
    /// When this device must sign in again, however much it is used.
    pub signed_in_until: Option<Timestamp>,
    pub now: Timestamp,
}

/// A case whose stored content is damaged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unreadable {
    pub number: CaseNumber,
    pub crew: String,
}

/// News of a case that this hospital said it could take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    pub id: i64,
    pub at: Timestamp,
    pub text: String,
    pub is_read: bool,
    /// A patient whom the hospital was expecting is no longer coming.
    pub is_urgent: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseRow {
    pub number: CaseNumber,
    /// Rises with every change.
    pub version: i64,
    pub registered_at: Timestamp,
    pub status: Status,
    pub findings: Findings,
    /// The latest value of each measure, which may come from several sets.
    pub latest_vitals: Option<Vitals>,
    #[serde(default)]
    pub measured_at: MeasuredAt,
    #[serde(default)]
    pub flags: Vec<String>,
    #[serde(default)]
    pub onset_at: Option<Timestamp>,
    /// The standard's, or empty.
    #[serde(default)]
    pub category: String,
    /// The crew named this hospital as the patient's own.
    #[serde(default)]
    pub is_usual_hospital: bool,
    /// Such as `一部介助`, or empty.
    #[serde(default)]
    pub daily_activity: String,
    pub crew: CrewName,
    pub photo_count: usize,
    /// This hospital has confirmed.
    pub ours: bool,
    /// This hospital's last word, by whatever channel or step it came.
    #[serde(default, deserialize_with = "domain::code::if_known")]
    pub standing: Option<Standing>,
    pub answer: Option<Answer>,
    #[serde(default, deserialize_with = "domain::code::if_known")]
    pub reason: Option<Reason>,
    /// 医師に確認中.
    #[serde(default)]
    pub consulting_since: Option<Timestamp>,
    /// That has gone on long enough to remind the ward.
    #[serde(default)]
    pub is_consult_overdue: bool,
    /// The condition of this hospital's yes.
    #[serde(default)]
    pub instruction: String,
    /// This hospital got the loud alert, rather than only seeing the case.
    #[serde(default)]
    pub is_alerted: bool,
    /// The crew has recorded an agreement by telephone: true if with this hospital.
    pub agreed_with_us: Option<bool>,
    pub ending: Option<Ending>,
    pub progress: Progress,
    /// To this hospital. It changes with no new `version`.
    #[serde(default)]
    pub eta: Option<Eta>,
    pub is_critical: bool,
    pub urgency: Option<Level>,
    /// Such as `黄以上` or `未判定`.
    pub urgency_label: String,
    pub amended_at: Option<Timestamp>,
    /// Until someone at this hospital acknowledges it.
    pub alert: Option<Alert>,
    /// Someone here has looked, and nothing awaits acknowledgement.
    pub is_seen: bool,
}

impl CaseRow {
    pub fn latest(&self) -> Option<Latest> {
        Some(Latest { values: self.latest_vitals.clone()?, measured_at: self.measured_at })
    }

    /// The patient is coming here, or came.
    pub fn is_bound_here(&self) -> bool {
        self.ours || self.agreed_with_us == Some(true)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CaseDetail {
    pub row: CaseRow,
    pub place: Option<Place>,
    pub triage: Triage,
    #[serde(deserialize_with = "domain::code::those_known")]
    pub details: Vec<(Field, String)>,
    pub vitals: Vec<Vitals>,
    /// Corrections to the name or birth date are here only for the holder.
    pub amendments: Vec<Amendment>,
    /// The crew's replies to other hospitals' stock questions, and then this hospital's own questions.
    pub questions: Vec<Question>,
    pub notes: Vec<Note>,
    pub recipients: Vec<RecipientView>,
    /// Each is at `/api/v1/photos/<id>/full` and `/thumbnail`.
    pub photos: Vec<String>,
    /// How many more there are for the hospital that confirms.
    pub held_photos: usize,
    /// Each is at `/api/v1/videos/<id>`.
    #[serde(default)]
    pub videos: Vec<String>,
    #[serde(default)]
    pub held_videos: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CaseView {
    Candidate { detail: CaseDetail },
    Holder { detail: CaseDetail, identity: Identity },
}

/// The ways to put a case on a doctor's own phone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doctors {
    pub users: Vec<Doctor>,
    /// The case's address, which opens only after signing in.
    pub link: String,
    /// The same as an SVG image.
    pub qr_code: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Doctor {
    pub id: i64,
    pub name: String,
    /// Otherwise they are only signed in on a phone, and must be rung.
    pub has_push: bool,
    /// The hospital routes such a case to them at this hour.
    pub is_routed: bool,
}

/// The data of an `update` event on `/api/v1/hospital/stream`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DeskUpdate {
    Snapshot(Desk),
    Case(Box<CaseRow>),
    Notices(Vec<Notice>),
    Muted(Vec<Alert>),
    Incident(Box<IncidentView>),
    /// Only on a stream opened with `?pauses`.
    Pauses(Availability),
    Gone {
        number: CaseNumber,
        version: i64,
    },
}
