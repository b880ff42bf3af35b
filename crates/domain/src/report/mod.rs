//! Adding cases up, in one pass.

mod accuracy;
mod figures;
mod measures;
#[cfg(test)]
mod tests;

pub use accuracy::{Accuracy, COLOURS};
pub use figures::{Figures, Month};
pub use measures::{Measures, Share};

use crate::code::codes;
use crate::rules::urgency::{Level, Stage};
use std::cmp::Reverse;
use std::collections::BTreeMap;

codes! {
    pub enum Grouping {
        Month = "month", "月";
        Area = "area", "二次医療圏";
        Hospital = "hospital", "医療機関";
        Crew = "crew", "救急隊";
        Urgency = "urgency", "緊急度";
        Category = "category", "傷病分類";
    }
}

/// One row of a report. Rows sort in the order that they are shown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Month(Month),
    Area(i64),
    Hospital(i64),
    Crew(i64),
    Urgency(Reverse<Level>),
    Category(String),
    /// No destination, level or category.
    Unknown,
}

/// `None` lets every case through.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub area: Option<i64>,
    /// The cases taken there, and that hospital's own answers to any case.
    pub hospital: Option<i64>,
    pub crews: Option<Vec<i64>>,
    pub urgency: Option<Level>,
    pub category: Option<String>,
}

impl Filter {
    fn admits(&self, case: &Figures) -> bool {
        self.area.is_none_or(|area| area == case.area)
            && self.crews.as_ref().is_none_or(|crews| crews.contains(&case.crew))
            && self.urgency.is_none_or(|urgency| Some(urgency) == case.urgency)
            && self.category.as_ref().is_none_or(|category| *category == case.category)
    }
}

pub struct Report {
    pub grouping: Grouping,
    filter: Filter,
    pub total: Measures,
    pub groups: BTreeMap<Group, Measures>,
    pub stages: [(Stage, Accuracy); 3],
}

impl Report {
    pub fn new(grouping: Grouping, filter: Filter) -> Report {
        let stages = [Stage::Field, Stage::Call, Stage::Advice].map(|stage| (stage, Accuracy::default()));
        Report { grouping, filter, total: Measures::default(), groups: BTreeMap::new(), stages }
    }

    pub fn add(&mut self, month: Month, case: &Figures) {
        if !self.filter.admits(case) {
            return;
        }
        let only = self.filter.hospital;
        if only.is_none() || only == case.hospital {
            self.total.add_case(case);
            self.group(month, case, case.hospital).add_case(case);
            for ((_, accuracy), level) in self.stages.iter_mut().zip([case.urgency, case.call, case.advice]) {
                accuracy.add(level, case.verified);
            }
        }
        for &(hospital, answer, reason) in &case.answers {
            if only.is_none_or(|only| only == hospital) {
                self.total.add_answer(answer, reason);
                self.group(month, case, Some(hospital)).add_answer(answer, reason);
            }
        }
    }

    fn group(&mut self, month: Month, case: &Figures, hospital: Option<i64>) -> &mut Measures {
        let group = match self.grouping {
            Grouping::Month => Some(Group::Month(month)),
            Grouping::Area => Some(Group::Area(case.area)),
            Grouping::Hospital => hospital.map(Group::Hospital),
            Grouping::Crew => Some(Group::Crew(case.crew)),
            Grouping::Urgency => case.urgency.map(|level| Group::Urgency(Reverse(level))),
            Grouping::Category => (!case.category.is_empty()).then(|| Group::Category(case.category.clone())),
        };
        self.groups.entry(group.unwrap_or(Group::Unknown)).or_default()
    }
}
