//! What a correction changed. Earlier values are kept here.

use super::vitals::Vitals;
use super::{Facts, Patient};
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

pub const FINDINGS: &str = "観察所見";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Amendment {
    pub at: Timestamp,
    pub label: String,
    pub before: String,
    pub after: String,
    /// A name or birth date, which only the hospital that confirmed may see.
    pub is_identity: bool,
}

pub fn between(old: &Patient, new: &Patient, at: Timestamp) -> Vec<Amendment> {
    let clinical = |patient: &Patient| {
        let mut facts = patient.findings.facts(&patient.details);
        facts.extend([("緊急度", patient.triage.label()), ("傷病分類", patient.triage.category.clone())]);
        facts.push((FINDINGS, patient.triage.suggested.observed.join("、")));
        facts
    };
    let only_in = |one: &Patient, other: &Patient| {
        let changed = one.vitals.iter().rfind(|set| !other.vitals.contains(set));
        vec![("バイタルの訂正", changed.map(Vitals::summary).unwrap_or_default())]
    };
    let mut amendments = differences(&old.identity.facts(), &new.identity.facts(), at, true);
    amendments.extend(differences(&clinical(old), &clinical(new), at, false));
    amendments.extend(differences(&only_in(old, new), &only_in(new, old), at, false));
    amendments
}

fn differences(old: &Facts, new: &Facts, at: Timestamp, is_identity: bool) -> Vec<Amendment> {
    let value = |facts: &Facts, wanted: &str| {
        facts.iter().find(|(label, _)| *label == wanted).map(|(_, text)| text.clone())
    };
    let removed = old.iter().filter(|(label, _)| value(new, label).is_none());
    let amendments = new.iter().chain(removed).map(|(label, _)| Amendment {
        at,
        label: (*label).into(),
        before: value(old, label).unwrap_or_default(),
        after: value(new, label).unwrap_or_default(),
        is_identity,
    });
    amendments.filter(|amendment| amendment.before != amendment.after).collect()
}
