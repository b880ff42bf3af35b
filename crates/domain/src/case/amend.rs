//! 修正・追記: correcting a case and adding vital signs.

use super::record::append;
use super::{Alert, Case, Refusal};
use crate::patient::amendment::{self, Amendment};
use crate::patient::form::{Field, Form, Reader};
use crate::patient::triage::Triage;
use crate::patient::vitals::Vitals;
use crate::patient::{Declared, Patient, SmsTo};
use crate::rules::urgency::{Edition, Level};
use crate::time::Timestamp;

/// Urgency, and whether the heart has stopped.
type Gravity = (Option<Level>, bool);

impl Case {
    fn gravity(&self) -> Gravity {
        let patient = &self.content.patient;
        (patient.triage.level(), patient.findings.declared == Some(Declared::Arrest))
    }

    /// Lays the changed fields over the stored form and reads it again. False when nothing changed.
    pub(super) fn correct(
        &mut self,
        changes: &Form,
        edition: &Edition,
        at: Timestamp,
        now: Timestamp,
    ) -> Result<bool, Refusal> {
        let gravity = self.gravity();
        let content = &mut self.content;
        let mut form = content.form.clone();
        form.overlay(changes);
        let mut reader = Reader::new(&form);
        let read = Patient::read(&mut reader, content.entered_at);
        SmsTo::read(&mut reader);
        let mut patient = reader.finish(read).map_err(Refusal::Invalid)?;

        // Minutes to arrival count from when they were typed.
        let arrives_at = patient.findings.arrives_at.map(|from_entry| at + (from_entry - content.entered_at));
        patient.findings.arrives_at = arrives_at.or(content.patient.findings.arrives_at);
        let mut vitals = content.patient.vitals.clone();
        if changes.mentions_any(Field::is_vital) {
            let measured_at = vitals.pop().map_or(at, |latest| latest.at);
            vitals.extend(patient.vitals.pop().map(|corrected| Vitals { at: measured_at, ..corrected }));
        }
        patient.vitals = vitals;
        reassess(edition, &content.patient.triage, &mut patient, &mut form);

        let amendments = amendment::between(&content.patient, &patient, at);
        let is_clinical = amendments.iter().any(|amendment| !amendment.is_identity);
        let has_changed = !amendments.is_empty() || changes.mentions(Field::Phone);
        amendments.into_iter().try_for_each(|amendment| append(&mut content.log.amendments, amendment))?;
        content.patient = patient;
        content.form = form.worth_keeping();
        if is_clinical || (has_changed && self.state.holder.is_some()) {
            self.raise_unless_worse(gravity, Alert::Amended, now);
        }
        Ok(has_changed)
    }

    pub(super) fn add_vitals(
        &mut self,
        form: &Form,
        edition: &Edition,
        at: Timestamp,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let gravity = self.gravity();
        let mut reader = Reader::new(form);
        let vitals = Vitals::read(&mut reader, at);
        let vitals = reader.finish(vitals).map_err(Refusal::Invalid)?.ok_or(Refusal::NoVitals)?;

        let content = &mut self.content;
        append(&mut content.patient.vitals, vitals)?;
        content.form = content.form.clone().without(Field::is_vital);
        content.form.overlay(&form.clone().without(|field| !field.is_vital()));
        let before = content.patient.triage.clone();
        reassess(edition, &before, &mut content.patient, &mut content.form);
        let (before, after) = (before.label(), content.patient.triage.label());
        if before != after {
            let change = Amendment { at, label: "緊急度".into(), before, after, is_identity: false };
            append(&mut content.log.amendments, change)?;
        }
        self.raise_unless_worse(gravity, Alert::Vitals, now);
        Ok(())
    }

    fn raise_unless_worse(&mut self, before: Gravity, alert: Alert, now: Timestamp) {
        let has_worsened = self.is_critical() && self.gravity() > before;
        self.raise_for_patient(if has_worsened { Alert::Worsened } else { alert }, now);
    }

    /// Shows hospitals that a photo has come. One that is held back is news only to the holder.
    pub fn note_photo(&mut self, is_held: bool, now: Timestamp) -> Result<(), Refusal> {
        self.hear_from_crew(now);
        if is_held && self.state.holder.is_none() {
            return Ok(());
        }
        let added = Amendment {
            at: now,
            label: "写真".into(),
            before: String::new(),
            after: "1枚追加".into(),
            is_identity: is_held,
        };
        append(&mut self.content.log.amendments, added)?;
        self.raise_for_patient(Alert::Amended, now);
        Ok(())
    }
}

/// A level that the crew chose earlier must not hide a patient who has got worse since.
fn reassess(edition: &Edition, before: &Triage, patient: &mut Patient, form: &mut Form) {
    let mut triage = Triage::of(patient, form, edition);
    if triage.chosen == before.chosen && triage.suggested.level > before.suggested.level.max(triage.chosen) {
        triage.chosen = None;
        form.set(Field::Urgency, "");
    }
    patient.triage = triage;
}
