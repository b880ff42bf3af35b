//! What a dispatcher's screens send and receive. Nothing here has a field for a patient's name.

use super::availability::Availability;
use super::hospital::Unreadable;
use super::incident::IncidentView;
use domain::case::CaseNumber;
use domain::eta::Eta;
use domain::patient::Sex;
use domain::place::Position;
use domain::rules::urgency::{Edition, Level, Stage};
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Console {
    pub region: String,
    pub cases: Vec<OpenCase>,
    #[serde(default)]
    pub unreadable: Vec<Unreadable>,
    pub incidents: Vec<IncidentView>,
    #[serde(default)]
    pub has_unreadable_incident: bool,
    /// When this device must sign in again, however much it is used.
    #[serde(default)]
    pub signed_in_until: Option<Timestamp>,
    pub now: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenCase {
    pub number: CaseNumber,
    pub version: i64,
    pub registered_at: Timestamp,
    pub patient: String,
    pub urgency: Option<Level>,
    pub urgency_label: String,
    pub crew: String,
    pub status: String,
    pub is_unplaced: bool,
    /// To the destination. This and `position` change with no new `version`.
    #[serde(default)]
    pub eta: Option<Eta>,
    /// The ambulance's latest, while it is on the way.
    #[serde(default)]
    pub position: Option<Position>,
    /// Each hospital that is asking a doctor, and since when.
    #[serde(default)]
    pub consulting: Vec<(String, Timestamp)>,
    pub inquiries: usize,
    /// When it counts as hard to place, once it has had enough inquiries.
    pub hard_from: Option<Timestamp>,
}

/// The data of an `update` event on `/api/v1/dispatch/stream`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ConsoleUpdate {
    Snapshot(Console),
    Case(OpenCase),
    Gone(CaseNumber),
    /// Only on a stream opened with `?pauses`.
    Pauses(Availability),
    Incident(Box<IncidentView>),
}

/// A hospital that an incident can be sent to: the region's, and those of neighbouring areas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Addressee {
    pub id: i64,
    pub name: String,
    pub area: String,
    pub tier: String,
    pub position: Option<Position>,
    pub phone: Option<String>,
}

/// What the screen for a 119 call or telephone advice starts from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CallDesk {
    pub edition: Edition,
    /// Id, name, and whether it has a paired device.
    pub crews: Vec<(i64, String, bool)>,
    /// Recent red results of telephone advice that no 119 call has taken up.
    pub referrals: Vec<Referral>,
}

/// What an open 119 screen keeps asking for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CallNews {
    /// When a paired phone fetched the call, as last revised.
    pub received_at: Option<Timestamp>,
    pub referrals: Vec<i64>,
}

/// Who a call is about. A stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Caller {
    pub address: String,
    pub age: Option<u32>,
    pub sex: Sex,
    pub complaint: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Referral {
    pub id: i64,
    pub at: Timestamp,
    pub caller: Caller,
    /// Each question with its answer.
    pub answers: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CallRecord {
    pub stage: Stage,
    pub edition: i64,
    pub caller: Caller,
    pub answers: Vec<String>,
    /// The operator's own level, over the protocol's.
    pub chosen: Option<Level>,
    pub crew: Option<i64>,
    pub referral: Option<i64>,
}
