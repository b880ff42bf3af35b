//! A patient's urgency in the field: the protocol's suggestion and the crew's own word, both kept.

use super::birth::Age;
use super::form::{Field, Form};
use super::vitals::Consciousness;
use super::{Facts, Patient};
use crate::code::Code;
use crate::rules::urgency::{Assessment, Edition, Level, Measure, Observations, Stage};
use serde::{Deserialize, Serialize};

/// A stored format: new fields need a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Triage {
    pub suggested: Assessment,
    pub chosen: Option<Level>,
    /// The standard's category, if the crew chose one over the suggestion.
    pub category: String,
    /// The protocol and version that judged it.
    pub protocol: String,
    pub is_approved: bool,
}

impl Triage {
    pub fn of(patient: &Patient, form: &Form, edition: &Edition) -> Triage {
        Triage {
            suggested: edition.protocol.assess(&observations(patient, form)),
            chosen: Level::from_code(form.get(Field::Urgency))
                .filter(|level| Stage::Field.levels().contains(level)),
            category: form.get(Field::Category).chars().take(100).collect(),
            protocol: edition.name(),
            is_approved: edition.is_approved,
        }
    }

    pub fn level(&self) -> Option<Level> {
        self.chosen.or(self.suggested.level)
    }

    /// `黄以上`: the protocol is incomplete, so its level is a floor.
    pub fn suggestion(&self) -> String {
        match self.suggested.level {
            None => "未判定".into(),
            Some(Level::Red1) => Level::Red1.label().into(),
            Some(level) => format!("{}以上", level.label()),
        }
    }

    pub fn label(&self) -> String {
        self.chosen.map_or_else(|| self.suggestion(), |level| level.label().into())
    }

    pub fn facts(&self) -> Facts {
        let suggested = format!("{}（{}）", self.suggestion(), self.suggested.reasons.join("、"));
        let facts = [
            (
                "緊急度",
                self.chosen.map_or(suggested.clone(), |level| {
                    format!("{}（救急隊の判断）。目安は{suggested}", level.label())
                }),
            ),
            ("観察所見", self.suggested.observed.join("\n")),
            ("傷病分類", self.category.clone()),
            ("プロトコル", self.protocol.clone()),
        ];
        facts.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }
}

/// Each measure is its latest known value, so that a set with only a pulse does not erase a coma.
pub fn observations(patient: &Patient, form: &Form) -> Observations {
    let age = match patient.findings.age {
        Age::Unknown => None,
        Age::Newborn | Age::Months(_) => Some(0),
        Age::Years(years) | Age::Estimated(years) => Some(years),
    };
    let measured = patient.vitals.iter().flat_map(|vitals| {
        let consciousness = match &vitals.consciousness {
            Some(Consciousness::Gcs { eye, verbal, motor }) => (Measure::Gcs, Some(eye + verbal + motor)),
            Some(Consciousness::Jcs { level, .. }) => (Measure::Jcs, Some(*level)),
            None => (Measure::Jcs, None),
        };
        [
            consciousness,
            (Measure::Breathing, vitals.breathing),
            (Measure::Pulse, vitals.pulse),
            (Measure::Systolic, vitals.systolic),
            (Measure::Spo2, vitals.spo2.into_iter().chain(vitals.spo2_on_oxygen).min()),
            (Measure::Temperature, vitals.temperature_tenths),
        ]
    });
    Observations {
        complaint: patient.findings.complaint.clone(),
        declared: patient.findings.declared,
        measures: measured
            .chain([(Measure::Age, age)])
            .filter_map(|(measure, value)| Some((measure, value?)))
            .collect(),
        findings: form.ticked(Field::Findings).map(Into::into).collect(),
    }
}
