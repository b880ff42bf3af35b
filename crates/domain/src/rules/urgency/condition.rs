use super::{Group, Level, Protocol};
use crate::code::codes;
use crate::number;
use crate::patient::Declared;
use crate::reading::Flag;
use serde::{Deserialize, Serialize};

codes! {
    pub enum Measure {
        Age = "age", "年齢";
        Jcs = "jcs", "JCS";
        Gcs = "gcs", "GCS";
        Breathing = "breathing", "呼吸数";
        Pulse = "pulse", "脈拍";
        Systolic = "systolic", "収縮期血圧";
        Spo2 = "spo2", "SpO2";
        Temperature = "temperature", "体温";
        Months = "months", "月齢";
        Diastolic = "diastolic", "拡張期血圧";
        Spo2OnOxygen = "spo2_on_oxygen", "投与後SpO2";
        Oxygen = "oxygen", "酸素投与";
        Pain = "pain", "痛み（0〜10）";
    }
}

impl Measure {
    /// Temperature and oxygen are counted in tenths.
    pub fn show(self, value: u32) -> String {
        match self {
            Measure::Temperature | Measure::Oxygen => number::show_tenths(value),
            _ => value.to_string(),
        }
    }
}

/// What is known of a patient.
#[derive(Clone, Debug, Default)]
pub struct Observations {
    pub complaint: String,
    pub declared: Option<Declared>,
    /// A later entry for the same measure replaces an earlier one.
    pub measures: Vec<(Measure, u32)>,
    /// Those that stand only in free text.
    pub read_measures: Vec<Measure>,
    pub findings: Vec<String>,
    /// Findings that were said to be absent.
    pub denied: Vec<String>,
    pub flags: Vec<Flag>,
    /// Set by the engine, for the rules that depend on it.
    pub level: Option<Level>,
}

impl Observations {
    pub fn value(&self, wanted: Measure) -> Option<u32> {
        self.measures.iter().rfind(|(measure, _)| *measure == wanted).map(|(_, value)| *value)
    }

    pub fn has(&self, finding: &str) -> bool {
        self.findings.iter().any(|ticked| ticked == finding)
    }

    pub fn answers(&self, group: &Group) -> bool {
        group.findings.iter().any(|finding| self.has(&finding.id))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    Finding(Vec<String>),
    Answered(String),
    Complaint(Vec<String>),
    AtLeast(Measure, u32),
    Below(Measure, u32),
    Measured(Measure),
    Declared(Declared),
    Flag(Vec<Flag>),
    /// The findings and the rules with a level reach at least this.
    Level(Level),
}

impl Condition {
    /// A comparison with something unmeasured is false.
    pub fn holds(&self, protocol: &Protocol, seen: &Observations) -> bool {
        match self {
            Condition::All(parts) => parts.iter().all(|part| part.holds(protocol, seen)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(protocol, seen)),
            Condition::Not(part) => !part.holds(protocol, seen),
            Condition::Finding(ids) => ids.iter().any(|id| seen.has(id)),
            Condition::Answered(group) => protocol.group(group).is_some_and(|group| seen.answers(group)),
            Condition::Complaint(words) => words.iter().any(|word| seen.complaint.contains(word.as_str())),
            Condition::AtLeast(measure, bound) => seen.value(*measure).is_some_and(|value| value >= *bound),
            Condition::Below(measure, bound) => seen.value(*measure).is_some_and(|value| value < *bound),
            Condition::Measured(measure) => seen.value(*measure).is_some(),
            Condition::Declared(declared) => seen.declared == Some(*declared),
            Condition::Flag(flags) => flags.iter().any(|flag| seen.flags.contains(flag)),
            Condition::Level(level) => seen.level >= Some(*level),
        }
    }

    pub fn has_part(&self, test: fn(&Condition) -> bool) -> bool {
        match self {
            Condition::All(parts) | Condition::Any(parts) => parts.iter().any(|part| part.has_part(test)),
            Condition::Not(part) => part.has_part(test),
            _ => test(self),
        }
    }
}
