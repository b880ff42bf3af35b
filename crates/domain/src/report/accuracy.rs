//! One stage's levels against the verification level.

use super::Share;
use crate::rules::urgency::Level;

pub const COLOURS: [&str; 3] = ["赤", "黄", "緑・白"];

fn place(level: Level) -> usize {
    match level.colour() {
        Level::Red => 0,
        Level::Yellow => 1,
        _ => 2,
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Accuracy {
    /// By the stage's colour, then the verified one, in the order of [`COLOURS`].
    pub counts: [[u64; 3]; 3],
    /// Verified, but given no level at this stage.
    pub unassessed: u64,
    /// Given a level, but with no outcome recorded.
    pub unverified: u64,
}

impl Accuracy {
    pub(super) fn add(&mut self, assessed: Option<Level>, verified: Option<Level>) {
        match (assessed, verified) {
            (Some(assessed), Some(verified)) => self.counts[place(assessed)][place(verified)] += 1,
            (Some(_), None) => self.unverified += 1,
            (None, Some(_)) => self.unassessed += 1,
            (None, None) => {}
        }
    }

    pub fn sensitivity(&self) -> Share {
        Share { count: self.counts[0][0], of: self.counts.iter().map(|row| row[0]).sum() }
    }

    pub fn predictive_value(&self) -> Share {
        Share { count: self.counts[0][0], of: self.counts[0].iter().sum() }
    }

    pub fn under_triage(&self) -> Share {
        let [_, yellow, green] = self.counts;
        Share { count: yellow[0] + green[0] + green[1], of: self.counts.iter().flatten().sum() }
    }
}
