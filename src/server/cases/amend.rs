//! 修正・追記: correcting a case and adding vital signs.

use super::{Case, Edit, alerting, append, circle, register};
use crate::api::{ErrorCode, Result};
use crate::domain::alert::Alert;
use crate::domain::amendment::{self, Amendment};
use crate::domain::form::{Field, Form, Reader};
use crate::domain::patient::{Declared, Patient, SmsTo};
use crate::domain::time::Timestamp;
use crate::domain::triage::Triage;
use crate::domain::urgency::Level;
use crate::domain::vitals::Vitals;
use crate::server::auth::CaseCrew;
use crate::server::directory;
use crate::server::write::Write;

/// Urgency, and whether the heart has stopped.
type Gravity = (Option<Level>, bool);

impl Case {
    fn gravity(&self) -> Gravity {
        let patient = &self.content.patient;
        (patient.triage.level(), patient.findings.declared == Some(Declared::Arrest))
    }
}

/// Lays the changed fields over the stored form and reads it again. False when nothing changed.
pub async fn correct(edit: &mut Edit, crew: &CaseCrew, changes: &Form, at: Timestamp) -> Result<bool> {
    let gravity = edit.case.gravity();
    let content = &mut edit.case.content;
    let mut form = content.form.clone();
    form.overlay(changes);
    let mut reader = Reader::new(&form);
    let (read, sms_to) = (Patient::read(&mut reader, content.entered_at), SmsTo::read(&mut reader));
    let mut patient = reader.finish(read)?;

    // Minutes to arrival count from when they were typed.
    let arrives_at = patient.findings.arrives_at.map(|from_entry| at + (from_entry - content.entered_at));
    patient.findings.arrives_at = arrives_at.or(content.patient.findings.arrives_at);
    let mut vitals = content.patient.vitals.clone();
    if changes.mentions_any(Field::is_vital) {
        let measured_at = vitals.pop().map_or(at, |latest| latest.at);
        vitals.extend(patient.vitals.pop().map(|corrected| Vitals { at: measured_at, ..corrected }));
    }
    patient.vitals = vitals;
    reassess(&mut edit.write, crew, &content.patient.triage, &mut patient, &mut form).await?;

    let amendments = amendment::between(&content.patient, &patient, at);
    let is_clinical = amendments.iter().any(|amendment| !amendment.is_identity);
    let mut changed = !amendments.is_empty();
    amendments.into_iter().try_for_each(|amendment| append(&mut content.log.amendments, amendment))?;
    (content.patient, content.form) = (patient, register::to_keep(form.clone()));

    let (app, crew) = (edit.write.app.clone(), crew.crew());
    if changes.mentions(Field::Phone) {
        // The screen checked it if it could. A refused number must not cost the rest of the correction.
        match register::sms_number(&app, edit.write.db(), crew, sms_to).await {
            Err(error) if matches!(error.code, ErrorCode::Invalid | ErrorCode::TooMany) => {}
            phone => content.phone = phone?,
        }
        changed = true;
    }
    if is_clinical || (changed && edit.case.state.holder.is_some()) {
        raise(edit, gravity, Alert::Amended).await?;
    }
    if changes.mentions(Field::Areas) {
        // A hospital that has been told cannot be untold, so areas are only ever added.
        let offered = directory::areas(edit.write.db(), crew).await?.into_iter().map(|area| area.id);
        let chosen: Vec<i64> =
            offered.filter(|id| form.ticked(Field::Areas).any(|ticked| ticked == id.to_string())).collect();
        changed |= circle::add_areas(edit, &chosen).await?;
    }
    // A new category or area can bring other hospitals to the top.
    circle::alert(edit).await?;
    Ok(changed)
}

pub async fn add_vitals(edit: &mut Edit, crew: &CaseCrew, form: &Form, at: Timestamp) -> Result<()> {
    let gravity = edit.case.gravity();
    let mut reader = Reader::new(form);
    let vitals = Vitals::read(&mut reader, at);
    let vitals = reader
        .finish(vitals)?
        .ok_or_else(|| ErrorCode::Invalid.saying("バイタルサインを1つ以上入力してください。"))?;

    let content = &mut edit.case.content;
    append(&mut content.patient.vitals, vitals)?;
    content.form = content.form.clone().without(Field::is_vital);
    content.form.overlay(&form.clone().without(|field| !field.is_vital()));
    let before = content.patient.triage.clone();
    reassess(&mut edit.write, crew, &before, &mut content.patient, &mut content.form).await?;
    let (before, after) = (before.label(), content.patient.triage.label());
    if before != after {
        append(
            &mut content.log.amendments,
            Amendment { at, label: "緊急度".into(), before, after, is_identity: false },
        )?;
    }
    raise(edit, gravity, Alert::Vitals).await?;
    circle::alert(edit).await.map(drop)
}

/// A level that the crew chose earlier must not hide a patient who has got worse since.
async fn reassess(
    write: &mut Write,
    crew: &CaseCrew,
    before: &Triage,
    patient: &mut Patient,
    form: &mut Form,
) -> Result<()> {
    let mut triage = register::assess(&write.app.clone(), write.db(), crew.crew(), patient, form).await?;
    if triage.chosen == before.chosen && triage.suggested.level > before.suggested.level.max(triage.chosen) {
        triage.chosen = None;
        form.set(Field::Urgency, "");
    }
    patient.triage = triage;
    Ok(())
}

async fn raise(edit: &mut Edit, before: Gravity, alert: Alert) -> Result<()> {
    let has_worsened = edit.case.is_critical() && edit.case.gravity() > before;
    alerting::raise_for_news(edit, if has_worsened { Alert::Worsened } else { alert }).await
}

/// Shows hospitals that a photo has come. One that is held back is news only to the holder.
pub async fn note_photo(edit: &mut Edit, is_held: bool) -> Result<()> {
    if is_held && edit.case.state.holder.is_none() {
        return Ok(());
    }
    let after = "1枚追加".into();
    let added = Amendment {
        at: edit.write.now,
        label: "写真".into(),
        before: String::new(),
        after,
        is_identity: is_held,
    };
    append(&mut edit.case.content.log.amendments, added)?;
    alerting::raise_for_news(edit, Alert::Amended).await
}
