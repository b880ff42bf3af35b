//! Which part of the list a case belongs in, and the order of the whole.

use crate::api::payloads::hospital::CaseRow;
use domain::case::{Answer, Status};
use domain::rules::urgency::Level;
use domain::time::Timestamp;
use std::cmp::Reverse;

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Waiting,
    Coming,
    Answered,
    Others,
    /// Was bound here, and has ended.
    Finished,
}

impl Group {
    pub const OPEN: &'static [Group] = &[Group::Waiting, Group::Coming, Group::Answered, Group::Others];
    pub const OURS: &'static [Group] = &[Group::Coming, Group::Finished];

    pub fn of(row: &CaseRow) -> Group {
        let is_asked = row.is_alerted || row.consulting_since.is_some();
        if row.status == Status::Ended {
            Group::Finished
        } else if row.is_bound_here() {
            Group::Coming
        } else if row.agreed_with_us == Some(false) {
            Group::Others
        } else if row.standing.is_some() && row.consulting_since.is_none() {
            Group::Answered
        } else if is_asked {
            Group::Waiting
        } else {
            Group::Others
        }
    }

    pub fn code(self) -> &'static str {
        match self {
            Group::Waiting => "waiting",
            Group::Coming => "coming",
            Group::Answered => "answered",
            Group::Others => "others",
            Group::Finished => "finished",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Group::Waiting => "回答をお願いします",
            Group::Coming => "当院へ搬送中",
            Group::Answered => "回答済み",
            Group::Others => "地域のほかの患者",
            Group::Finished => "終了",
        }
    }

    /// Stands for its heading among case numbers, so that a row keeps its element when it changes group.
    pub fn heading_id(self) -> i64 {
        -1 - self as i64
    }

    pub fn count(self, rows: &[CaseRow]) -> usize {
        rows.iter().filter(|row| Group::of(row) == self).count()
    }

    /// Its heading and then its case numbers, or nothing. `rows` are newest first.
    pub fn lines(self, rows: &[CaseRow], by_urgency: bool, now: Timestamp) -> Vec<i64> {
        let mut members: Vec<&CaseRow> = rows.iter().filter(|row| Group::of(row) == self).collect();
        if by_urgency || self == Group::Waiting {
            // 未判定 is not reassuring, so it goes above 緑.
            members.sort_by_key(|row| Reverse((row.urgency.unwrap_or(Level::Green), row.urgency.is_none())));
        } else if self == Group::Coming {
            members.sort_by_key(|row| {
                let minutes = row.eta.as_ref().map_or(i64::MAX, |eta| eta.minutes(now));
                (row.progress.arrived_at.is_none(), minutes)
            });
        } else if self == Group::Answered {
            // After a yes, the crew may ring at any moment.
            members.sort_by_key(|row| row.standing.map(|standing| standing.answer()) != Some(Answer::Able));
        }
        let heading = (!members.is_empty()).then_some(self.heading_id());
        heading.into_iter().chain(members.iter().map(|row| row.number.0)).collect()
    }
}
