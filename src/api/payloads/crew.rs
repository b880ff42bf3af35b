//! What a crew's phone sends and receives. `token` is the one in the ambulance's QR code;
//! `secret` is made by the phone for one case.

use domain::case::exchange::{Call, CrewAlarm, Progress, Question};
use domain::case::{Answer, CaseNumber, CaseState, Reason, Standing, Status};
use domain::patient::Patient;
use domain::patient::form::Form;
use domain::place::{Fix, Position};
use domain::rules::urgency::{Edition, Level};
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

/// All that a QR code gives: nothing about any patient.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ambulance {
    pub crew: CrewName,
    pub region_id: i64,
    pub masked_phone: Option<String>,
    pub areas: Vec<AreaChoice>,
    pub protocol: Edition,
    /// Those of the region's standard.
    pub categories: Vec<String>,
    /// The region has a mass-casualty incident open.
    pub has_incident: bool,
    pub photo_window_ms: i64,
    pub now: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CrewName {
    pub id: i64,
    pub name: String,
    pub department: String,
    pub vehicle: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AreaChoice {
    pub id: i64,
    pub name: String,
    pub ticked: bool,
    pub hospitals: Vec<Hotline>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hotline {
    pub id: i64,
    pub name: String,
    pub phone: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PhotoChoice {
    pub id: String,
    /// Kept from hospitals until one confirms.
    pub held: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Registration {
    /// Sending the same secret again returns the same case.
    pub secret: String,
    pub form: Form,
    #[serde(default)]
    pub position: Option<Position>,
    /// How good `position` is. One that comes without this is trusted.
    #[serde(default)]
    pub fix: Option<Fix>,
    /// How long before pressing 登録 the crew reached the patient.
    #[serde(default)]
    pub contact_ms: Option<i64>,
    /// The draft that photos were uploaded under.
    #[serde(default)]
    pub draft: Option<String>,
    #[serde(default)]
    pub photos: Vec<PhotoChoice>,
    /// How long the phone held this for want of a signal. The crew has moved on by then, so a
    /// refused phone number costs only the SMS, and a closed window only the uploaded photos.
    #[serde(default)]
    pub queued_ms: Option<i64>,
}

/// A notified hospital and where it stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecipientView {
    pub hospital: Hotline,
    /// Its last word, by whatever channel or step it came.
    #[serde(default, deserialize_with = "domain::code::if_known")]
    pub standing: Option<Standing>,
    pub answer: Option<Answer>,
    #[serde(default, deserialize_with = "domain::code::if_known")]
    pub reason: Option<Reason>,
    pub answered_at: Option<Timestamp>,
    pub seen_at: Option<Timestamp>,
    /// The crew undid its confirmation, so it no longer sees the case.
    pub dismissed: bool,
    /// It got the loud alert. The others see the case quietly.
    pub is_alerted: bool,
    /// No screen, push or SMS can carry an alert to it, so the crew must ring.
    #[serde(default)]
    pub is_unreachable: bool,
    /// For the crew: why it stands here in the order, and the standard's condition in full.
    pub why: String,
    pub caveat: String,
}

/// The hospitals' side of a case. Holds nothing about the patient.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Board {
    pub number: CaseNumber,
    pub version: i64,
    pub status: Status,
    pub state: CaseState,
    /// In the order in which to ring them.
    pub recipients: Vec<RecipientView>,
    /// Those of them with no live screen.
    pub unwatched: Vec<i64>,
    /// The title of the standard that ranked them, or empty.
    pub standard: String,
}

impl Board {
    pub fn name_of(&self, hospital: i64) -> String {
        self.recipients
            .iter()
            .find(|to| to.hospital.id == hospital)
            .map(|to| to.hospital.name.clone())
            .unwrap_or_default()
    }
}

/// A case as the phone that registered it sees it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CrewCase {
    pub board: Board,
    pub patient: Patient,
    /// The standard's category that ranked the board, or empty.
    pub category: String,
    /// All of the standard's categories that apply, `category` first.
    #[serde(default)]
    pub categories: Vec<String>,
    /// What the standard tells a crew about such a patient.
    #[serde(default)]
    pub guidance: Vec<String>,
    /// Time on scene counts from here.
    #[serde(default)]
    pub contact_at: Option<Timestamp>,
    /// As last typed, to start a correction from.
    pub form: Form,
    pub photos: Vec<PhotoChoice>,
    pub progress: Progress,
    pub calls: Vec<Call>,
    pub questions: Vec<Question>,
    pub alarm: Option<CrewAlarm>,
    /// Set while the crew is being asked whether the case is still going on.
    pub lapses_at: Option<Timestamp>,
}

/// The most cases that one phone follows at a time.
pub const MAX_FOLLOWED: usize = 30;

/// The data of an `update` event on `/api/v1/crew/stream`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CrewUpdate {
    Snapshot(Vec<CrewCase>),
    Case(Box<CrewCase>),
}

/// The 119 call that a crew was sent to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub id: i64,
    pub at: Timestamp,
    pub level: Option<Level>,
    pub form: Form,
}

/// The reply to a photo uploaded for a draft.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Uploaded {
    pub window_left_ms: i64,
}
