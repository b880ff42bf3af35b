//! How busy a hospital is. Counts and times only.

use super::urgency::Level;
use crate::case::Reason;
use crate::time::{HOUR, Timestamp};
use serde::{Deserialize, Serialize};

/// A pause always ends, so a forgotten one cannot hide a hospital for days.
pub const LONGEST_PAUSE: i64 = 24 * HOUR;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Load {
    pub id: i64,
    pub name: String,
    pub area: String,
    pub has_screen: bool,
    pub pauses: Vec<Pause>,
    #[serde(default)]
    pub tonight: Option<Tonight>,
    pub on_the_way: usize,
    /// The colour of each in the last three hours.
    pub arrivals: Vec<Option<Level>>,
    /// Newest first, over the same time.
    pub refusals: Vec<(Timestamp, Option<Reason>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pause {
    /// Empty for everything.
    pub category: String,
    pub reason: Reason,
    pub started_at: Timestamp,
    pub ends_at: Timestamp,
}

/// What a hospital has chosen to say of the hours ahead. What it leaves out counts neither way.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tonight {
    /// Categories of the standard whose doctors are in.
    pub present: Vec<String>,
    pub absent: Vec<String>,
    pub has_beds: Option<bool>,
    pub ends_at: Timestamp,
}

impl Tonight {
    pub fn is_empty(&self) -> bool {
        self.present.is_empty() && self.absent.is_empty() && self.has_beds.is_none()
    }

    /// The part that bears on a patient of these categories, if any does.
    pub fn about(&self, categories: &[&str]) -> Option<Tonight> {
        let among = |names: &[String]| -> Vec<String> {
            names.iter().filter(|name| categories.contains(&name.as_str())).cloned().collect()
        };
        let part = Tonight { present: among(&self.present), absent: among(&self.absent), ..*self };
        (!part.is_empty()).then_some(part)
    }

    /// `08:30まで：脳卒中の担当医あり、空床なし`
    pub fn text(&self) -> String {
        let doctors = [(&self.present, "あり"), (&self.absent, "不在")]
            .into_iter()
            .filter(|(names, _)| !names.is_empty())
            .map(|(names, state)| format!("{}の担当医{state}", names.join("・")));
        let beds = self.has_beds.map(|has_beds| if has_beds { "空床あり" } else { "空床なし" }.to_owned());
        format!("{}まで：{}", self.ends_at.clock(), doctors.chain(beds).collect::<Vec<_>>().join("、"))
    }
}
