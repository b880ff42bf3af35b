//! Every fact entered of a patient, and what they add up to.

use super::amendment::Amendment;
use super::birth::Age;
use super::details::{self, Onset};
use super::fact::Fact;
use super::form::{Field, Form, Reader};
use super::triage::Triage;
use super::vitals::Vitals;
use super::{Findings, Identity, Patient, Sex};
use crate::code::Code;
use crate::entry::{self, Entry, Origin};
use crate::reading;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

/// A stored format. Oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Chart(pub(super) Vec<Entry<Fact>>);

impl Chart {
    /// A whole form.
    pub fn read(reader: &mut Reader, origin: Origin) -> Chart {
        let mut chart = Chart::default();
        if let Some(vitals) = Vitals::read(reader, origin.at) {
            chart.add(origin, Fact::Vitals(vitals));
        }
        chart.amend(reader, reader.form, origin);
        chart
    }

    pub fn entries(&self) -> &[Entry<Fact>] {
        &self.0
    }

    pub fn add(&mut self, origin: Origin, fact: Fact) -> usize {
        entry::insert(&mut self.0, origin, fact)
    }

    /// Enters the facts that `changes` touches, from the reader's form. Vital signs are left to the caller.
    pub fn amend(&mut self, reader: &mut Reader, changes: &Form, origin: Origin) {
        // Urgency goes last, because it covers the facts entered with it.
        let topics =
            Field::ALL.iter().copied().filter(|field| *field != Field::Urgency).chain([Field::Urgency]);
        for topic in topics.filter(|topic| changes.mentions_any(|field| field.topic() == *topic)) {
            let fact = match (topic, self.latest(topic)) {
                (Field::OnsetTime, Some(Fact::Onset(earlier))) if !changes.mentions(Field::OnsetDay) => {
                    Some(Fact::Onset(Onset::read(reader, origin.at, *earlier)))
                }
                _ => Fact::read(topic, reader, origin.at),
            };
            let is_news = |fact: &Fact| self.latest(topic).map_or(!fact.is_empty(), |latest| latest != fact);
            if let Some(fact) = fact.filter(is_news) {
                self.add(origin, fact);
            }
        }
    }

    /// Newest first.
    pub fn history(&self, topic: Field) -> impl Iterator<Item = &Entry<Fact>> {
        self.0.iter().rev().filter(move |entry| entry.fact.topic() == Some(topic))
    }

    pub fn latest(&self, topic: Field) -> Option<&Fact> {
        self.history(topic).next().map(|entry| &entry.fact)
    }

    /// Whether what was typed into `field` at `at` has been overtaken.
    pub fn has_newer(&self, field: Field, at: Timestamp) -> bool {
        self.history(field.topic()).next().is_some_and(|entry| entry.at > at)
    }

    pub fn text(&self, field: Field) -> &str {
        if let Some(Fact::Text(_, text)) = self.latest(field) { text } else { "" }
    }

    /// Each set as last corrected, oldest first, with its entry's id.
    pub fn vitals(&self) -> Vec<(usize, Vitals)> {
        let corrected = |entry: &Entry<Fact>| {
            let Fact::Vitals(first) = &entry.fact else { return None };
            let correction = self.0.iter().rev().find_map(|later| match &later.fact {
                Fact::VitalsCorrected(id, set) if *id == entry.id => Some(set.clone()),
                _ => None,
            });
            Some((entry.id, correction.unwrap_or_else(|| Some(first.clone()))?))
        };
        self.0.iter().filter_map(corrected).collect()
    }

    /// The set in entry `id`, with the corrections made up to `at`.
    pub fn set_as_of(&self, id: usize, at: Timestamp) -> Option<&Vitals> {
        self.0.iter().rev().find_map(|entry| match &entry.fact {
            Fact::VitalsCorrected(of, set) if *of == id && entry.at <= at => set.as_ref(),
            Fact::Vitals(set) if entry.id == id => Some(set),
            _ => None,
        })
    }

    /// When the set in entry `id` was last corrected.
    pub fn corrected_at(&self, id: usize) -> Option<Timestamp> {
        let last =
            self.0.iter().rfind(|entry| matches!(entry.fact, Fact::VitalsCorrected(of, _) if of == id));
        last.map(|entry| entry.at)
    }

    /// With no triage, which takes a protocol.
    pub fn patient(&self) -> Patient {
        let mut findings = Findings {
            age: Age::Unknown,
            sex: Sex::Unknown,
            complaint: self.text(Field::Complaint).into(),
            history: self.text(Field::History).into(),
            declared: None,
            arrives_at: None,
        };
        let (mut birth, mut estimate) = (None, None);
        for entry in &self.0 {
            match entry.fact {
                Fact::Birth(date) => birth = date.map(|date| (date, Age::on(entry.at.date(), date))),
                Fact::EstimatedAge(years) => estimate = years.map(Age::Estimated),
                Fact::Sex(sex) => findings.sex = sex.unwrap_or(Sex::Unknown),
                Fact::Declared(declared) => findings.declared = declared,
                Fact::ArrivesAt(at) => findings.arrives_at = at,
                _ => {}
            }
        }
        if estimate == Some(Age::Estimated(0)) {
            // The field counts years, so a baby's months can only be in the words.
            let said =
                [Field::Event, Field::Complaint].into_iter().find_map(|field| reading::age(self.text(field)));
            estimate = said.filter(|age| matches!(age, Age::Newborn | Age::Months(_))).or(estimate);
        }
        findings.age = birth.map(|(_, age)| age).or(estimate).unwrap_or_default();
        let detail = |field: &Field| match self.latest(*field).filter(|fact| !fact.is_empty())? {
            Fact::Onset(Some(onset)) => Some((*field, onset.to_string())),
            Fact::Text(_, text) if details::is_detail(*field) => Some((*field, text.clone())),
            _ => None,
        };
        Patient {
            identity: Identity {
                name: self.text(Field::Name).into(),
                birth: birth.map(|(date, _)| date),
                address: self.text(Field::Address).into(),
            },
            findings,
            details: Field::ALL.iter().filter_map(detail).collect(),
            vitals: self.vitals().into_iter().map(|(_, set)| set).collect(),
            triage: Triage::default(),
        }
    }

    /// Releases 0.1.0 and 0.2.0 stored only the result, the form and a list of corrections.
    pub fn of_summary(
        patient: &Patient,
        form: &Form,
        amendments: &[Amendment],
        entered_at: Timestamp,
    ) -> Chart {
        let (mut chart, origin) = (Chart::default(), Origin::crew(entered_at));
        for renaming in amendments.iter().filter(|change| change.label == Field::Name.label()) {
            chart.add(origin, Fact::Text(Field::Name, renaming.before.clone()));
        }
        let typed = form.clone().without(|field| matches!(field.topic(), Field::OnsetTime | Field::Urgency));
        chart.amend(&mut Reader::new(&typed), &typed, origin);
        for (field, text) in patient.details.iter().filter(|(field, _)| *field == Field::OnsetTime) {
            chart.add(origin, Fact::Text(*field, text.clone()));
        }
        chart.add(origin, Fact::ArrivesAt(patient.findings.arrives_at));
        for set in &patient.vitals {
            chart.add(Origin::crew(set.at), Fact::Vitals(set.clone()));
        }
        if let Some(level) = patient.triage.chosen {
            let choice =
                amendments.iter().rfind(|change| change.label == "緊急度" && change.after == level.label());
            chart
                .add(Origin::crew(choice.map_or(entered_at, |change| change.at)), Fact::Urgency(Some(level)));
        }
        chart
    }
}
