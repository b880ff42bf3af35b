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
