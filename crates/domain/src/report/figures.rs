//! The little that reports need to know of one case.

use crate::case::{Answer, Reason};
use crate::patient::Sex;
use crate::patient::birth::AgeBand;
use crate::rules::urgency::Level;
use crate::time::{Date, Timestamp};
use serde::{Deserialize, Serialize};

/// Exact durations could be matched against the audit trail, which keeps the patient number.
const ERASED_TO_SECONDS: u32 = 30;

/// A stored format. A missing field reads as its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    pub area: i64,
    pub crew: i64,
    /// Where the patient was taken.
    pub hospital: Option<i64>,
    /// This and the sex are added only at erasure, when the patient number goes.
    pub age_band: Option<AgeBand>,
    pub sex: Option<Sex>,
    pub category: String,
    /// At the scene.
    pub urgency: Option<Level>,
    /// `None` when the case did not come through that stage, or got no level there.
    pub call: Option<Level>,
    pub advice: Option<Level>,
    pub verified: Option<Level>,
    /// Seconds, like the next two.
    pub first_answer: Option<u32>,
    pub confirmation: Option<u32>,
    pub on_scene: Option<u32>,
    pub calls: u32,
    pub answered_first: bool,
    /// `None` when there were enough inquiries, but the time on scene is missing.
    pub hard: Option<bool>,
    /// `None` when there was no destination, or no list to judge it by.
    pub outside: Option<bool>,
    pub answers: Vec<(i64, Answer, Option<Reason>)>,
}

impl Figures {
    /// As kept once the case is erased.
    pub fn coarsened(mut self) -> Figures {
        for seconds in
            [&mut self.first_answer, &mut self.confirmation, &mut self.on_scene].into_iter().flatten()
        {
            *seconds = (*seconds + ERASED_TO_SECONDS / 2) / ERASED_TO_SECONDS * ERASED_TO_SECONDS;
        }
        self
    }
}

/// A month in Japan, such as 202612.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Month(pub i64);

impl Month {
    pub fn of(at: Timestamp) -> Month {
        let Date { year, month, .. } = at.date();
        Month(i64::from(year) * 100 + i64::from(month))
    }

    /// `2026-12` or `2026/12`, in either width.
    pub fn parse(text: &str) -> Option<Month> {
        let text = crate::number::narrow(text);
        let (year, month) = text.split_once(['-', '/'])?;
        let (year, month): (i64, i64) = (year.parse().ok()?, month.parse().ok()?);
        ((2000..3000).contains(&year) && (1..=12).contains(&month)).then_some(Month(year * 100 + month))
    }

    pub fn plus(self, months: i64) -> Month {
        let count = self.0 / 100 * 12 + self.0 % 100 - 1 + months;
        Month(count / 12 * 100 + count % 12 + 1)
    }
}

impl std::fmt::Display for Month {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}-{:02}", self.0 / 100, self.0 % 100)
    }
}
