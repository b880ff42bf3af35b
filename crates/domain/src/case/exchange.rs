//! What passes between a crew and one hospital, and the steps that each can take.

use super::{Answer, Ending, Reason};
use crate::code::codes;
use crate::patient::form::Form;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

/// For a question, a reply, or the name of a hospital outside Hanso.
pub const MOST_LINE_CHARS: usize = 200;
pub const MOST_NOTE_CHARS: usize = 1000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HospitalStep {
    Answer {
        answer: Answer,
        reason: Option<Reason>,
    },
    /// 医師に確認中. It takes the place of an earlier answer.
    Consult,
    /// Puts the case on this user's own phone. Unless the hospital has said yes, it is also `Consult`.
    AskDoctor {
        user: i64,
    },
    /// A condition that goes with a yes, such as 初療のみ. Empty clears it.
    Instruct {
        text: String,
    },
    Confirm,
    Withdraw,
    /// Someone has seen the case as of this version. Quiets every device of the hospital.
    Acknowledge {
        version: i64,
    },
    Ask {
        text: String,
    },
    Note {
        text: String,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CrewStep {
    /// Only the fields that changed. Vital signs here correct the latest set.
    Amend {
        form: Form,
    },
    AddVitals {
        form: Form,
    },
    Reply {
        question: usize,
        text: String,
    },
    Call {
        hospital: i64,
    },
    /// Of the latest call to this hospital.
    CallResult {
        hospital: i64,
        result: CallResult,
        reason: Option<Reason>,
    },
    Agree {
        hospital: i64,
    },
    Redirect {
        holder: Option<i64>,
    },
    /// Alerts the next circle of hospitals without waiting.
    Widen,
    LeaveScene,
    Arrive,
    UndoLeaveScene,
    UndoArrive,
    /// Deletes it, for a photo of the wrong patient.
    WithdrawPhoto {
        id: String,
    },
    /// Keeps it for the hospital that confirms, for a photo that shows a name.
    HoldPhoto {
        id: String,
    },
    End {
        ending: Ending,
        #[serde(default)]
        place: String,
        /// For a handover, the destination that the crew saw. It may have changed while this waited.
        #[serde(default)]
        hospital: Option<i64>,
    },
    Reopen,
    /// Clears an alarm raised up to this version, and answers the prompt to a quiet crew.
    Acknowledge {
        version: i64,
    },
}

impl CrewStep {
    /// The hospital that the crew rang or agreed with.
    pub fn hospital(&self) -> Option<i64> {
        match *self {
            CrewStep::Call { hospital }
            | CrewStep::Agree { hospital }
            | CrewStep::CallResult { hospital, .. } => Some(hospital),
            _ => None,
        }
    }
}

codes! {
    pub enum CallResult {
        Agreed = "agreed", "受入の合意";
        Refused = "refused", "断られた";
        Pending = "pending", "返事待ち";
        NoAnswer = "no_answer", "つながらない";
        NotMade = "not_made", "かけていない";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub hospital: i64,
    pub at: Timestamp,
    #[serde(default, deserialize_with = "crate::code::if_known")]
    pub result: Option<CallResult>,
    #[serde(default, deserialize_with = "crate::code::if_known")]
    pub reason: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub hospital: i64,
    pub at: Timestamp,
    pub text: String,
    pub reply: Option<String>,
}

/// A line in the note that one hospital's staff share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    pub hospital: i64,
    pub at: Timestamp,
    pub author: String,
    pub text: String,
}

/// Something that the crew must not drive on without knowing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CrewAlarm {
    pub version: i64,
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub left_scene_at: Option<Timestamp>,
    pub arrived_at: Option<Timestamp>,
    pub ended_at: Option<Timestamp>,
}

impl Progress {
    pub fn facts(self) -> Vec<(&'static str, String)> {
        let times =
            [("現場出発", self.left_scene_at), ("病院到着", self.arrived_at), ("終了", self.ended_at)];
        times.into_iter().filter_map(|(label, at)| Some((label, at?.day_and_clock()))).collect()
    }
}
