//! A crew takes a step.

use super::edit::Edit;
use super::{photos, register, timers};
use crate::api::payloads::crew::CrewCase;
use crate::api::{ErrorCode, Result};
use crate::server::auth::{CaseCrew, Crew};
use crate::server::care::directory::areas;
use crate::server::care::rules::protocols;
use crate::server::records::App;
use crate::server::records::audit::Action;
use domain::case::exchange::CrewStep;
use domain::code::Code;
use domain::patient::SmsTo;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::video::is_video;
use domain::rules::urgency::Edition;
use std::sync::Arc;

pub async fn crew_step(
    app: &App,
    crew: &CaseCrew,
    command: &str,
    step: CrewStep,
    queued_ms: Option<i64>,
) -> Result<CrewCase> {
    let mut edit = Edit::begin(app, crew.case()).await?;
    if !edit.is_new(command).await? {
        let stored = edit.abandon();
        return stored.for_crew(app, crew).await;
    }
    let now = edit.write.now;
    // The registration may have waited for a signal too, with this step behind it.
    let taken_at = (now - queued_ms.unwrap_or(0).max(0)).max(edit.case().content.entered_at);
    let edition = edition(&mut edit, crew.crew(), &step).await?;
    let mut is_event = edit.case().take_crew_step(&step, &edition, crew.crew().origin(taken_at), now)?;
    if let CrewStep::WithdrawPhoto { id } | CrewStep::HoldPhoto { id } = &step {
        photos::carry_out_fate(&mut edit, id).await?;
    }
    if let CrewStep::Amend { form: changes } = &step {
        is_event |= change_addressees(&mut edit, crew.crew(), changes).await?;
    }
    if step == CrewStep::Widen && is_event {
        timers::widen(&mut edit).await?;
    }
    if matches!(step, CrewStep::Amend { .. } | CrewStep::AddVitals { .. } | CrewStep::Reply { .. }) {
        // A new category or area can bring other hospitals to the top.
        edit.alert_circle().await?;
    }
    let (action, detail) = history_of(&step);
    let stored = match is_event {
        true => edit.commit(&crew.who(), action, step.hospital(), detail).await?,
        false => edit.commit_quietly().await?,
    };
    stored.for_crew(app, crew).await
}

/// A case keeps the protocol that judged it, unless the crew corrects it while looking at another.
async fn edition(edit: &mut Edit, crew: &Crew, step: &CrewStep) -> Result<Arc<Edition>> {
    let Edit { write, stored, .. } = edit;
    let (app, judge) = (write.app.clone(), &stored.case.content.patient.triage.protocol);
    match step {
        CrewStep::Amend { form }
            if form.get(Field::Protocol).parse().is_ok_and(|id| Some(id) != Edition::id_in(judge)) =>
        {
            register::edition(&app, write.db(), crew, form).await
        }
        _ => protocols::named(&app, write.db(), crew.region(), judge).await,
    }
}

/// The parts of a correction that need the directory. True if more hospitals now see the case.
async fn change_addressees(edit: &mut Edit, crew: &Crew, changes: &Form) -> Result<bool> {
    if changes.mentions(Field::Phone) {
        let sms_to = SmsTo::read(&mut Reader::new(changes));
        // The screen checked it if it could. A refused number must not cost the rest of the correction.
        match register::sms_number(&edit.write.app.clone(), edit.write.db(), crew, sms_to).await {
            Err(error) if matches!(error.code, ErrorCode::Invalid | ErrorCode::TooMany) => {}
            phone => edit.case().content.phone = phone?,
        }
    }
    if !changes.mentions(Field::Areas) {
        return Ok(false);
    }
    // A hospital that has been told cannot be untold, so areas are only ever added.
    let offered = areas::offered_to(edit.write.db(), crew).await?.into_iter().map(|area| area.id);
    let chosen: Vec<i64> =
        offered.filter(|id| changes.ticked(Field::Areas).any(|ticked| ticked == id.to_string())).collect();
    edit.add_areas(&chosen).await
}

fn history_of(step: &CrewStep) -> (Action, &'static str) {
    match step {
        CrewStep::Amend { .. } => (Action::Amend, ""),
        CrewStep::AddVitals { .. } => (Action::AddVitals, ""),
        CrewStep::Reply { .. } => (Action::Reply, ""),
        CrewStep::Call { .. } => (Action::Call, ""),
        CrewStep::CallResult { result, .. } => (Action::CallResult, result.code()),
        CrewStep::Agree { .. } => (Action::Agree, ""),
        CrewStep::Redirect { .. } => (Action::Redirect, ""),
        CrewStep::Reopen => (Action::Reopen, ""),
        CrewStep::Widen => (Action::WidenNow, ""),
        CrewStep::LeaveScene => (Action::LeaveScene, ""),
        CrewStep::Arrive => (Action::Arrive, ""),
        CrewStep::UndoLeaveScene => (Action::Undo, "leave_scene"),
        CrewStep::UndoArrive => (Action::Undo, "arrive"),
        CrewStep::WithdrawPhoto { id } if is_video(id) => (Action::WithdrawVideo, ""),
        CrewStep::HoldPhoto { id } if is_video(id) => (Action::HoldVideo, ""),
        CrewStep::WithdrawPhoto { .. } => (Action::WithdrawPhoto, ""),
        CrewStep::HoldPhoto { .. } => (Action::HoldPhoto, ""),
        CrewStep::End { ending, .. } => (Action::End, ending.code()),
        CrewStep::Acknowledge { .. } => (Action::Acknowledge, ""),
    }
}
