//! What a hospital does with a case.

use super::{Case, Edit, announce, append, line, moves};
use crate::api::Result;
use crate::api::hospital::CaseRow;
use crate::domain::alert::Alert;
use crate::domain::case::{Access, Answer, Move, Reason, Refusal};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use crate::domain::exchange::{HospitalStep, MOST_LINE_CHARS, MOST_NOTE_CHARS, Note, Question};
use crate::server::App;
use crate::server::audit::Action;
use crate::server::auth::Staff;

pub async fn hospital_step(
    app: &App,
    staff: &Staff,
    number: CaseNumber,
    command: &str,
    step: HospitalStep,
) -> Result<CaseRow> {
    let mut edit = Edit::begin(app, number).await?;
    let (hospital, now) = (staff.hospital(), edit.write.now);
    let access = edit.case.access(staff, now)?;
    if !edit.is_new(command).await? {
        return edit.abandon().row(staff, now);
    }

    // Doing anything with a case shows that it has been seen.
    let asked = edit.case.asked_mut(hospital)?;
    let before = asked.clone();
    asked.seen_at.get_or_insert(now);
    let has_seen_alert = match step {
        HospitalStep::Acknowledge { version } => version >= asked.alert_version,
        // The step may come from a screen that has not yet shown the patient's turn for the worse.
        _ => asked.alert != Some(Alert::Worsened),
    };
    if has_seen_alert {
        asked.alert = None;
    }
    let is_news = *asked != before;

    let log = &mut edit.case.content.log;
    let action = match step {
        HospitalStep::Answer { .. } if access == Access::Holder => return Err(Refusal::AlreadyHolder.into()),
        HospitalStep::Answer { answer, reason } => {
            return record_answer(edit, staff, answer, reason).await?.row(staff, now);
        }
        HospitalStep::Confirm => {
            moves::make(&mut edit, Move::Confirm(hospital)).await?.then_some(Action::Confirm)
        }
        HospitalStep::Withdraw => {
            moves::make(&mut edit, Move::Withdraw(hospital)).await?.then_some(Action::Withdraw)
        }
        HospitalStep::Acknowledge { .. } => is_news.then_some(Action::Acknowledge),
        HospitalStep::Ask { text } => {
            append(
                &mut log.questions,
                Question { hospital, at: now, text: line(&text, MOST_LINE_CHARS)?, reply: None },
            )?;
            Some(Action::Ask)
        }
        HospitalStep::Note { text } => {
            let author = staff.user().account().name.clone();
            append(&mut log.notes, Note { hospital, at: now, author, text: line(&text, MOST_NOTE_CHARS)? })?;
            Some(Action::Note)
        }
    };
    let case = match action {
        Some(action) => edit.commit(staff.who(), action, Some(hospital), "").await?,
        None => edit.commit_quietly().await?,
    };
    case.row(staff, now)
}

async fn record_answer(
    mut edit: Edit,
    staff: &Staff,
    answer: Answer,
    reason: Option<Reason>,
) -> Result<Case> {
    let (hospital, now) = (staff.hospital(), edit.write.now);
    let is_agreed = edit.case.state.agreed == Some(hospital) && edit.case.state.ending.is_none();
    let asked = edit.case.asked_mut(hospital)?;
    // Pressing 受入不可 again keeps the reason already given.
    let reason = reason.or(asked.reason).filter(|_| answer == Answer::Unable);
    if (asked.answer, asked.reason) == (Some(answer), reason) {
        return edit.commit_quietly().await;
    }
    asked.reason = reason;
    if asked.answer.replace(answer) != Some(answer) {
        asked.answered_at = Some(now);
        edit.case.content.log.first_answer_at.get_or_insert(now);
        announce::answer(&mut edit, hospital, answer).await?;
        if is_agreed && answer == Answer::Unable {
            edit.case.alarm_crew(
                hospital,
                "は電話で合意済みですが、「受入不可」と回答しました。電話で確認してください",
            );
        }
    }
    let detail = format!("{} {}", answer.code(), reason.map_or("", Code::code));
    edit.commit(staff.who(), Action::Answer, Some(hospital), detail.trim_end()).await
}
