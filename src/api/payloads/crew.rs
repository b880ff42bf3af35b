//! What a crew's phone sends and receives. `token` is the one in the ambulance's QR code;
//! `secret` is made by the phone for one case.

use domain::case::exchange::{Call, CrewAlarm, Progress, Question};
use domain::case::{Answer, CaseNumber, CaseState, Reason, Standing, Status};
use domain::eta::Eta;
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
    #[serde(default)]
    pub alerted_at: Option<Timestamp>,
    /// 医師に確認中.
    #[serde(default)]
    pub consulting_since: Option<Timestamp>,
    /// The condition of its yes. Other hospitals are not given it.
    #[serde(default)]
    pub instruction: String,
    /// From the scene. Other hospitals are not given it.
    #[serde(default)]
    pub eta: Option<Eta>,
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
    /// Which of the patient's other categories it does not simply take, or empty.
    #[serde(default)]
    pub shortfall: String,
}

impl RecipientView {
    pub fn reasons(&self) -> String {
        if self.shortfall.is_empty() {
            self.why.clone()
        } else {
            format!("{}／{}", self.why, self.shortfall)
        }
    }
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
    /// When more hospitals will be alerted, if nothing changes.
    #[serde(default)]
    pub widens_at: Option<Timestamp>,
    /// There is a wider circle to go to.
    #[serde(default)]
    pub can_widen: bool,
    /// The title of the standard that ranked them, or empty.
    pub standard: String,
}

impl Board {
    pub fn recipient(&self, hospital: i64) -> Option<&RecipientView> {
        self.recipients.iter().find(|to| to.hospital.id == hospital)
    }

    pub fn name_of(&self, hospital: i64) -> String {
        self.recipient(hospital).map(|to| to.hospital.name.clone()).unwrap_or_default()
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
    #[serde(default)]
    pub videos: Vec<PhotoChoice>,
    pub progress: Progress,
    /// To the destination.
    #[serde(default)]
    pub eta: Option<Eta>,
    pub calls: Vec<Call>,
    /// The label and time of each amendment, to tell what a hospital has yet to hear.
    #[serde(default)]
    pub changes: Vec<(String, Timestamp)>,
    pub questions: Vec<Question>,
    pub alarm: Option<CrewAlarm>,
    /// Set while the crew is being asked whether the case is still going on.
    pub lapses_at: Option<Timestamp>,
}

impl CrewCase {
    /// Photos, then videos.
    pub fn media(&self) -> impl Iterator<Item = &PhotoChoice> {
        self.photos.iter().chain(&self.videos)
    }
}

pub const JOIN_CODE_MINUTES: i64 = 5;

/// Another phone's way into a case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum JoinBy {
    /// Shown by a phone that is in the case.
    Code(String),
    /// A paired phone's secret, and one of its crew's open cases.
    Pairing(String, CaseNumber),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Joining {
    /// Made by the joining phone, for itself. Sending the same one again changes nothing.
    pub secret: String,
    pub by: JoinBy,
    /// Ends every other phone's secret.
    pub takes_over: bool,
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
