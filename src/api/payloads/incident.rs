//! Mass-casualty incidents, as each party sees them.

use super::crew::Hotline;
use domain::incident::{Casualty, Places, Severity, Situation};
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

/// A hospital gets only its own line and casualties, a phone only its own casualties, and the
/// commander none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IncidentView {
    pub id: i64,
    pub version: i64,
    pub is_drill: bool,
    pub is_closed: bool,
    pub situation: Situation,
    pub bulletins: Vec<(Timestamp, String)>,
    pub poll: usize,
    pub tally: Vec<TallyLine>,
    pub crews: Vec<String>,
    /// By colour, in the order of `Colour`: how many there are, and how many have no hospital yet.
    pub counts: Vec<(usize, usize)>,
    pub casualties: Vec<Casualty>,
    /// Among those casualties.
    pub repeated_tags: Vec<String>,
}

impl IncidentView {
    pub fn title(&self) -> String {
        let (drill, closed) =
            (if self.is_drill { "【訓練】" } else { "" }, if self.is_closed { "（終了）" } else { "" });
        format!("{drill}多数傷病者：{}{closed}", self.situation.kind)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TallyLine {
    pub hospital: Hotline,
    pub has_acknowledged: bool,
    pub severe: Places,
    pub lesser: Places,
}

impl TallyLine {
    pub fn places(&self, severity: Severity) -> Places {
        if severity == Severity::Severe { self.severe } else { self.lesser }
    }

    pub fn has_answered(&self) -> bool {
        self.severe.offered.is_some() && self.lesser.offered.is_some()
    }
}

/// The data of an `update` event on `/api/v1/scene/stream`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IncidentUpdate {
    Snapshot(Vec<IncidentView>),
    Incident(Box<IncidentView>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Opening {
    pub situation: Situation,
    pub is_drill: bool,
    pub hospitals: Vec<i64>,
    pub with_poll: bool,
}
