//! What a crew does with a case after registering it.

use super::{Edit, alerting, amend, append, line, moves};
use crate::api::crew::CrewCase;
use crate::api::{ErrorCode, Result};
use crate::domain::alert::Alert;
use crate::domain::case::{CaseState, Ending, Move, Refusal};
use crate::domain::code::Code;
use crate::domain::exchange::{Call, CallResult, CrewStep, MOST_LINE_CHARS};
use crate::domain::time::Timestamp;
use crate::server::App;
use crate::server::audit::Action;
use crate::server::auth::CaseCrew;

pub async fn crew_step(
    app: &App,
    crew: &CaseCrew,
    command: &str,
    step: CrewStep,
    queued_ms: Option<i64>,
) -> Result<CrewCase> {
    let mut edit = Edit::begin(app, crew.case()).await?;
    if !edit.is_new(command).await? {
        let case = edit.abandon();
        return case.for_crew(app, crew).await;
    }
    let now = edit.write.now;
    let taken_at = (now - queued_ms.unwrap_or(0).max(0)).max(edit.case.state.registered_at);
    edit.hear_from_crew();

    let (hospital, detail) = match &step {
        CrewStep::Call { hospital } | CrewStep::Agree { hospital } => (Some(*hospital), ""),
        CrewStep::CallResult { hospital, result, .. } => (Some(*hospital), result.code()),
        CrewStep::End { ending, .. } => (None, ending.code()),
        _ => (None, ""),
    };
    hospital.map(|hospital| edit.case.asked(hospital)).transpose()?;
    let case = match apply(&mut edit, crew, step, taken_at).await? {
        Some(action) => edit.commit(&crew.who(), action, hospital, detail).await?,
        None => edit.commit_quietly().await?,
    };
    case.for_crew(app, crew).await
}

/// What to record in the history, or `None` when nothing changed.
async fn apply(edit: &mut Edit, crew: &CaseCrew, step: CrewStep, at: Timestamp) -> Result<Option<Action>> {
    let log = &mut edit.case.content.log;
    let (changed, action) = match step {
        CrewStep::Amend { form } => (amend::correct(edit, crew, &form, at).await?, Action::Amend),
        CrewStep::AddVitals { form } => {
            (amend::add_vitals(edit, crew, &form, at).await.map(|()| true)?, Action::AddVitals)
        }
        CrewStep::Reply { question, text } => {
            let question = log.questions.get_mut(question).ok_or(ErrorCode::NotFound)?;
            question.reply = Some(line(&text, MOST_LINE_CHARS)?);
            let asker = question.hospital;
            alerting::raise(edit, &[asker], Alert::Reply).await?;
            (true, Action::Reply)
        }
        CrewStep::Call { hospital } => {
            append(&mut log.calls, Call { hospital, at, result: None, reason: None })?;
            (true, Action::Call)
        }
        CrewStep::CallResult { hospital, result, reason } => {
            let call =
                log.calls.iter_mut().rfind(|call| call.hospital == hospital).ok_or(ErrorCode::NotFound)?;
            (call.result, call.reason) = (Some(result), reason.filter(|_| result == CallResult::Refused));
            if result == CallResult::Agreed {
                moves::make(edit, Move::Agree(hospital)).await?;
            } else if result == CallResult::Refused
                && edit.case.state
                    == (CaseState { holder: None, agreed: Some(hospital), ending: None, ..edit.case.state })
            {
                moves::make(edit, Move::Redirect(None)).await?;
            }
            (true, Action::CallResult)
        }
        CrewStep::Agree { hospital } => (moves::make(edit, Move::Agree(hospital)).await?, Action::Agree),
        CrewStep::Redirect { holder } => (moves::make(edit, Move::Redirect(holder)).await?, Action::Redirect),
        CrewStep::Reopen => (moves::make(edit, Move::Reopen).await?, Action::Reopen),
        CrewStep::LeaveScene => (set_once(&mut log.progress.left_scene_at, at), Action::LeaveScene),
        CrewStep::Arrive => (set_once(&mut log.progress.arrived_at, at), Action::Arrive),
        CrewStep::End { ending: Ending::Lapsed, .. } => return Err(ErrorCode::BadRequest.into()),
        CrewStep::End { hospital: Some(seen), .. } if edit.case.state.destination() != Some(seen) => {
            return Err(Refusal::HolderChanged.into());
        }
        CrewStep::End { ending, place, .. } => {
            log.elsewhere =
                if place.trim().is_empty() { String::new() } else { line(&place, MOST_LINE_CHARS)? };
            moves::make(edit, Move::End(ending)).await?;
            edit.case.content.log.progress.ended_at = Some(at);
            (true, Action::End)
        }
        CrewStep::Acknowledge { version } => {
            (log.alarm.take_if(|alarm| alarm.version <= version).is_some(), Action::Acknowledge)
        }
    };
    Ok(changed.then_some(action))
}

/// A second press keeps the first time.
fn set_once(time: &mut Option<Timestamp>, at: Timestamp) -> bool {
    time.is_none() && time.replace(at).is_none()
}
