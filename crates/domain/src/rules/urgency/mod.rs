//! Urgency protocols: findings in, urgency out. The rules are data; see `docs/protocols.md`.

mod assess;
mod check;
mod condition;
pub mod flow;
mod formats;
mod questions;
mod survey;
#[cfg(test)]
mod tests;

pub use assess::Assessment;
pub use condition::{Condition, Measure, Observations};
pub use formats::FORMAT;
pub use questions::Question;
pub use survey::Survey;

use crate::code::codes;
use crate::reading::Vocabulary;
use serde::{Deserialize, Serialize};

/// The finding that says a patient of unknown age is an adult.
pub const ADULT: &str = "adult";
/// The finding that the vital signs' 不整 gives.
pub const IRREGULAR_PULSE: &str = "irregular_pulse";

codes! {
    pub enum Stage {
        Field = "field", "救急現場";
        Call = "call", "119番通報";
        Advice = "advice", "電話相談";
        SelfCheck = "self", "家庭自己判断";
    }
}

codes! {
    /// Least urgent first. Levels compare only within one stage.
    pub enum Level {
        White = "white", "白";
        Green = "green", "緑";
        Yellow = "yellow", "黄";
        Red = "red", "赤";
        Red2 = "red2", "赤2";
        Red1 = "red1", "赤1";
        G = "G", "G";
        Y2 = "Y2", "Y2";
        Y1 = "Y1", "Y1";
        R3 = "R3", "R3";
        R2 = "R2", "R2";
        R1 = "R1", "R1";
    }
}

impl Stage {
    /// Most urgent first.
    pub fn levels(self) -> &'static [Level] {
        use Level::*;
        match self {
            Stage::Field => &[Red1, Red2, Yellow, Green, White],
            Stage::Call => &[R1, R2, R3, Y1, Y2, G],
            Stage::Advice | Stage::SelfCheck => &[Red, Yellow, Green, White],
        }
    }
}

impl Level {
    /// One of `Red`, `Yellow`, `Green` and `White`.
    pub fn colour(self) -> Level {
        use Level::*;
        match self {
            Red | Red1 | Red2 | R1 | R2 | R3 => Red,
            Yellow | Y1 | Y2 => Yellow,
            Green | G => Green,
            White => White,
        }
    }

    /// Says that the patient can wait, which a gap in the findings must never do.
    pub fn reassures(self) -> bool {
        self.colour() <= Level::Green
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(not(target_arch = "wasm32"), serde(deny_unknown_fields))]
pub struct Protocol {
    pub stage: Stage,
    pub version: String,
    pub title: String,
    #[serde(default)]
    pub notes: Vec<String>,
    /// Below this age, only what is marked `any_age` applies.
    pub adult_from: Option<u32>,
    /// The complaints that it can call not urgent.
    #[serde(default)]
    pub covers: Vec<String>,
    pub complete_when: Option<Condition>,
    /// Another way to be called not urgent, however the complaint is worded.
    #[serde(default, skip_serializing_if = "is_default")]
    pub minor_when: Option<Condition>,
    /// Why a child has no level, if it has rules for children.
    #[serde(default, skip_serializing_if = "is_default")]
    pub child_note: String,
    pub groups: Vec<Group>,
    #[serde(default)]
    pub rules: Vec<Rule>,
    #[serde(default)]
    pub scores: Vec<Score>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub counts: Vec<Count>,
}

/// Findings that are asked together. In a flow, one question.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[cfg_attr(not(target_arch = "wasm32"), serde(deny_unknown_fields))]
pub struct Group {
    pub id: String,
    pub title: String,
    #[serde(skip_serializing_if = "is_default")]
    pub origin: String,
    /// Whether it was compared with its origin.
    pub checked: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub single: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub any_age: bool,
    /// Only read from words. The form does not offer it.
    #[serde(skip_serializing_if = "is_default")]
    pub unlisted: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub suggested_when: Option<Condition>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[cfg_attr(not(target_arch = "wasm32"), serde(deny_unknown_fields))]
pub struct Finding {
    pub id: String,
    pub label: String,
    #[serde(skip_serializing_if = "is_default")]
    pub level: Option<Level>,
    #[serde(skip_serializing_if = "is_default")]
    pub points: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub next: String,
    /// Ends a flow with a person deciding.
    #[serde(skip_serializing_if = "is_default")]
    pub hand_over: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub department: String,
    #[serde(skip_serializing_if = "is_default")]
    pub advice: String,
    /// Patterns by which free text says it.
    #[serde(skip_serializing_if = "is_default")]
    pub words: Vec<String>,
    /// Longer phrases that hold those words and do not mean it.
    #[serde(skip_serializing_if = "is_default")]
    pub except: Vec<String>,
    /// It counts when it is given as history too.
    #[serde(skip_serializing_if = "is_default")]
    pub lasting: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[cfg_attr(not(target_arch = "wasm32"), serde(deny_unknown_fields))]
pub struct Rule {
    pub id: String,
    pub label: String,
    pub when: Option<Condition>,
    #[serde(skip_serializing_if = "is_default")]
    pub level: Option<Level>,
    #[serde(skip_serializing_if = "is_default")]
    pub raise: bool,
    /// A keyword that a standard gives to one of its categories.
    #[serde(skip_serializing_if = "is_default")]
    pub category: String,
    #[serde(skip_serializing_if = "is_default")]
    pub prompt: String,
    #[serde(skip_serializing_if = "is_default")]
    pub any_age: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub origin: String,
    pub checked: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(not(target_arch = "wasm32"), serde(deny_unknown_fields))]
pub struct Score {
    pub label: String,
    pub groups: Vec<String>,
}

/// How many of some findings are present.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(not(target_arch = "wasm32"), serde(deny_unknown_fields))]
pub struct Count {
    pub label: String,
    pub when: Condition,
    pub findings: Vec<String>,
}

impl Protocol {
    pub fn vocabulary(&self) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        for finding in self.findings() {
            for (patterns, is_exception) in [(&finding.words, false), (&finding.except, true)] {
                if !patterns.is_empty() {
                    vocabulary.add(&finding.id, &patterns.join("|"), is_exception);
                }
            }
        }
        vocabulary
    }

    pub fn is_lasting(&self, id: &str) -> bool {
        self.findings().any(|finding| finding.lasting && finding.id == id)
    }

    pub fn group(&self, id: &str) -> Option<&Group> {
        self.groups.iter().find(|group| group.id == id)
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.groups.iter().flat_map(|group| &group.findings)
    }
}

/// A protocol as a region has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edition {
    /// 0 for the one that ships.
    pub id: i64,
    pub is_approved: bool,
    pub protocol: Protocol,
}

impl Edition {
    /// What a case records of the protocol that judged it.
    pub fn name(&self) -> String {
        let number = if self.id == 0 { "同梱".into() } else { format!("#{}", self.id) };
        format!(
            "{} {}（{number}、{}）",
            self.protocol.title,
            self.protocol.version,
            if self.is_approved { "承認済み" } else { "未承認" }
        )
    }

    /// The id in a [`name`](Edition::name), which is all that released cases kept of their edition.
    pub fn id_in(name: &str) -> Option<i64> {
        match name.rsplit_once('（')?.1.split_once('、')?.0 {
            "同梱" => Some(0),
            number => number.strip_prefix('#')?.parse().ok(),
        }
    }

    /// Without what only a reviewer reads, to keep a phone's download small.
    pub fn for_screens(&self) -> Edition {
        let mut edition = self.clone();
        edition.protocol.notes.clear();
        edition.protocol.groups.iter_mut().for_each(|group| group.origin.clear());
        edition.protocol.rules.iter_mut().for_each(|rule| rule.origin.clear());
        edition
    }
}
