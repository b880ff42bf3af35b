//! A mass-casualty incident: who was told, how many each hospital can take, and who went where.

pub mod start;
mod steps;
#[cfg(test)]
mod tests;

pub use steps::{By, IncidentStep};

use crate::code::codes;
use crate::patient::Sex;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

codes! {
    pub enum Colour {
        Red = "red", "赤";
        Yellow = "yellow", "黄";
        Green = "green", "緑";
        Black = "black", "黒";
    }
}

codes! {
    pub enum Severity {
        Severe = "severe", "重症";
        Lesser = "lesser", "中等症以下";
    }
}

codes! {
    pub enum Nbc {
        Unknown = "unknown", "不明";
        No = "no", "なし";
        Suspected = "suspected", "疑い";
        Yes = "yes", "あり";
    }
}

impl Colour {
    /// Which kind of place such a patient takes. 黒 takes none.
    pub fn severity(self) -> Option<Severity> {
        match self {
            Colour::Red => Some(Severity::Severe),
            Colour::Yellow | Colour::Green => Some(Severity::Lesser),
            Colour::Black => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Situation {
    pub place: String,
    pub kind: String,
    pub estimated: Option<u32>,
    pub nbc: Nbc,
}

/// A stored format: new fields need a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Incident {
    pub is_drill: bool,
    pub opened_at: Timestamp,
    pub closed_at: Option<Timestamp>,
    pub situation: Situation,
    /// Everything that hospitals must acknowledge, the first notice and each poll included.
    pub bulletins: Vec<(Timestamp, String)>,
    pub polls: Vec<Timestamp>,
    pub hospitals: Vec<Participant>,
    /// The names of those that have joined, by id.
    pub crews: Vec<(i64, String)>,
    pub casualties: Vec<Casualty>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Participant {
    pub id: i64,
    pub name: String,
    pub phone: Option<String>,
    /// How many bulletins it has acknowledged.
    pub acknowledged: usize,
    /// To every poll so far.
    pub answers: Vec<PollAnswer>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PollAnswer {
    /// From 1.
    pub poll: usize,
    pub severity: Severity,
    /// 0 is 受入れ不能.
    pub places: u32,
    pub at: Timestamp,
    pub by_phone: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Casualty {
    /// Made by the device that registered it.
    pub id: String,
    pub tag: String,
    pub sex: Sex,
    pub age: Option<u32>,
    /// Every triage, oldest first. Never empty.
    pub triages: Vec<(Timestamp, Colour)>,
    /// The crew's name, or empty for a walk-in.
    pub crew: String,
    /// The hash of the registering phone's secret. Only that phone reads it back.
    pub device: String,
    pub placement: Option<Placement>,
    /// When it was last assigned, or its assignment taken back.
    #[serde(default)]
    pub assigned_at: Option<Timestamp>,
    pub arrived_at: Option<Timestamp>,
    /// Struck out as a duplicate or a mistake. It stays in the record.
    pub is_void: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub hospital: i64,
    pub at: Timestamp,
    /// The poll whose places it used.
    pub poll: usize,
    pub is_over_capacity: bool,
}

impl Casualty {
    pub fn colour(&self) -> Colour {
        self.triages.last().map_or(Colour::Red, |(_, colour)| *colour)
    }

    pub fn hospital(&self) -> Option<i64> {
        self.placement.as_ref().map(|placement| placement.hospital)
    }
}

/// One hospital's places of one severity, in the current poll.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Places {
    pub offered: Option<u32>,
    pub used: u32,
    pub by_phone: bool,
}

impl Places {
    pub fn left(self) -> u32 {
        self.offered.unwrap_or(0).saturating_sub(self.used)
    }
}

impl std::fmt::Display for Places {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.offered {
            None => f.write_str("未回答")?,
            Some(0) => f.write_str("受入れ不能")?,
            Some(offered) => write!(f, "残り{}／{offered}", self.left())?,
        }
        match self.used.saturating_sub(self.offered.unwrap_or(0)) {
            0 => Ok(()),
            over => write!(f, "（{over}人超過）"),
        }
    }
}

impl Incident {
    /// The casualties that have not been struck out.
    pub fn standing(&self) -> impl Iterator<Item = &Casualty> {
        self.casualties.iter().filter(|casualty| !casualty.is_void)
    }

    pub fn hospital(&self, id: i64) -> Option<&Participant> {
        self.hospitals.iter().find(|hospital| hospital.id == id)
    }

    /// A new poll asks for the places left at that time, so earlier placements no longer count.
    pub fn places(&self, hospital: &Participant, severity: Severity) -> Places {
        let poll = self.polls.len();
        let answer =
            hospital.answers.iter().find(|answer| (answer.poll, answer.severity) == (poll, severity));
        let uses_one = |casualty: &&Casualty| {
            casualty.colour().severity() == Some(severity)
                && casualty
                    .placement
                    .as_ref()
                    .is_some_and(|placement| (placement.hospital, placement.poll) == (hospital.id, poll))
        };
        Places {
            offered: answer.map(|answer| answer.places),
            used: self.standing().filter(uses_one).count() as u32,
            by_phone: answer.is_some_and(|answer| answer.by_phone),
        }
    }

    pub fn repeated_tags(&self) -> Vec<String> {
        let mut tags: Vec<&str> =
            self.standing().map(|casualty| casualty.tag.as_str()).filter(|tag| !tag.is_empty()).collect();
        tags.sort_unstable();
        tags.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0].into()).collect()
    }
}
