//! 修正・追記: correcting a case and adding vital signs.

use super::record::{MOST_ITEMS, append};
use super::{Alert, Case, Refusal};
use crate::code::Code;
use crate::entry::{Origin, Source};
use crate::patient::amendment::{self, Amendment};
use crate::patient::chart::Chart;
use crate::patient::fact::Fact;
use crate::patient::form::{Field, Form, Reader};
use crate::patient::triage::Triage;
use crate::patient::vitals::Vitals;
use crate::patient::{Declared, Patient, SmsTo};
use crate::rules::urgency::{Edition, Level};
use crate::time::Timestamp;

/// Urgency, and whether the heart has stopped.
pub(super) type Gravity = (Option<Level>, bool);

impl Case {
    pub(super) fn gravity(&self) -> Gravity {
        let patient = &self.content.patient;
        (patient.triage.level(), patient.findings.declared == Some(Declared::Arrest))
    }

    /// Enters only the facts that `changes` touches. False when nothing changed.
    pub(super) fn correct(
        &mut self,
        changes: &Form,
        edition: &Edition,
        origin: Origin,
        now: Timestamp,
    ) -> Result<bool, Refusal> {
        let (gravity, mut chart) = (self.gravity(), self.content.chart.clone());
        let mut typed = self.content.form.clone();
        typed.overlay(changes);
        let mut reader = Reader::new(&typed);
        let overtaken_vitals = match changes.mentions_any(Field::is_vital) {
            true => correct_latest_set(&mut chart, &mut reader, changes, origin),
            false => Vec::new(),
        };
        chart.amend(&mut reader, changes, origin);
        SmsTo::read(&mut reader);
        reader.finish(()).map_err(Refusal::Invalid)?;

        let overtaken: Vec<Field> = Field::ALL
            .iter()
            .copied()
            .filter(|field| changes.mentions(*field) && chart.has_newer(*field, origin.at))
            .chain(overtaken_vitals)
            .collect();
        for field in &overtaken {
            typed.set(*field, self.content.form.as_typed(*field).unwrap_or(""));
        }
        if let Some(field) = overtaken.first() {
            self.tell_crew(format!(
                "遅れて届いた「{}」の修正より新しい記録があるため、新しいほうを表示しています",
                field.label()
            ));
        }
        self.content.form = typed.worth_keeping();
        let before = self.restate(chart, edition, now)?;

        let mut amendments = amendment::between(&before, &self.content.patient, origin.at);
        // Findings that were read from a corrected text would only repeat that correction.
        amendments.retain(|change| change.label != amendment::FINDINGS || changes.mentions(Field::Findings));
        let is_clinical = amendments.iter().any(|amendment| !amendment.is_identity);
        let has_changed = !amendments.is_empty() || changes.mentions(Field::Phone);
        amendments
            .into_iter()
            .try_for_each(|amendment| append(&mut self.content.log.amendments, amendment))?;
        if is_clinical || (has_changed && self.state.holder.is_some()) {
            self.raise_unless_worse(gravity, Alert::Amended, now);
        }
        Ok(has_changed)
    }

    pub(super) fn add_vitals(
        &mut self,
        form: &Form,
        edition: &Edition,
        origin: Origin,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let (gravity, mut chart) = (self.gravity(), self.content.chart.clone());
        let mut reader = Reader::new(form);
        let vitals = Vitals::read(&mut reader, origin.at);
        let vitals = reader.finish(vitals).map_err(Refusal::Invalid)?.ok_or(Refusal::NoVitals)?;
        if self.content.patient.vitals.len() >= MOST_ITEMS {
            return Err(Refusal::TooManyItems);
        }
        chart.add(origin, Fact::Vitals(vitals));
        self.content.form.replace_vitals(form);

        let before = self.restate(chart, edition, now)?.triage.label();
        let after = self.content.patient.triage.label();
        if before != after {
            let change =
                Amendment { at: origin.at, label: "緊急度".into(), before, after, is_identity: false };
            append(&mut self.content.log.amendments, change)?;
        }
        self.raise_unless_worse(gravity, Alert::Vitals, now);
        Ok(())
    }

    /// Takes the new chart, and works out again all that follows from it. Gives the patient as they were.
    pub(super) fn restate(
        &mut self,
        mut chart: Chart,
        edition: &Edition,
        now: Timestamp,
    ) -> Result<Patient, Refusal> {
        if chart.entries().len() > 5 * MOST_ITEMS {
            return Err(Refusal::TooManyItems);
        }
        let patient = Patient { triage: Triage::of(&chart, edition), ..chart.patient() };
        let form = &mut self.content.form;
        // Written down, so that the choice does not come back when the patient rallies.
        let choice = chart.history(Field::Urgency).next().filter(|choice| choice.fact != Fact::Urgency(None));
        if let Some(at) = choice.map(|choice| choice.at).filter(|_| patient.triage.chosen.is_none()) {
            chart.add(Origin { source: Source::Hanso, at }, Fact::Urgency(None));
            form.set(Field::Urgency, "");
        }
        // The next correction starts from the latest set, which may not be the one last typed.
        let latest = patient.vitals.last();
        if Vitals::read(&mut Reader::new(form), latest.map_or(now, |set| set.at)).as_ref() != latest {
            form.replace_vitals(&latest.map(Vitals::as_form).unwrap_or_default());
        }
        self.content.chart = chart;
        Ok(std::mem::replace(&mut self.content.patient, patient))
    }

    pub(super) fn raise_unless_worse(&mut self, before: Gravity, alert: Alert, now: Timestamp) {
        let has_worsened = self.is_critical() && self.gravity() > before;
        self.raise_for_patient(if has_worsened { Alert::Worsened } else { alert }, now);
    }
}

/// The set that the crew was looking at, which a newer one may have followed while this waited.
/// Gives the fields that a newer correction has overtaken.
fn correct_latest_set(chart: &mut Chart, typed: &mut Reader, changes: &Form, origin: Origin) -> Vec<Field> {
    let sets = chart.vitals();
    let Some((id, set)) = sets.iter().rfind(|(_, set)| set.at <= origin.at).or(sets.first()) else {
        if let Some(first) = Vitals::read(typed, origin.at) {
            chart.add(origin, Fact::Vitals(first));
        }
        return Vec::new();
    };
    let (mut seen, mut form) = (chart.set_as_of(*id, origin.at).unwrap_or(set).as_form(), set.as_form());
    let mut overtaken = Vec::new();
    for field in Field::ALL.iter().copied().filter(|field| field.is_vital() && changes.mentions(*field)) {
        if seen.get(field) == form.get(field) {
            form.set(field, changes.get(field));
        } else if changes.get(field) != form.get(field) {
            overtaken.push(field);
        }
    }
    let corrected = typed.within(&form, |reader| Vitals::read(reader, set.at));
    if corrected.as_ref() != Some(set) {
        // A correction holds the whole set, so a late one is also entered again on top of the newer.
        let newer = chart.corrected_at(*id).filter(|at| *at > origin.at);
        if newer.is_some() {
            seen.overlay(changes);
            chart.add(origin, Fact::VitalsCorrected(*id, Vitals::read(&mut Reader::new(&seen), set.at)));
        }
        chart.add(Origin { at: newer.unwrap_or(origin.at), ..origin }, Fact::VitalsCorrected(*id, corrected));
    }
    overtaken
}
