//! A hospital answers, confirms or withdraws.

use super::{Case, Edit, announce, store};
use crate::api::Result;
use crate::api::hospital::CaseRow;
use crate::domain::case::{Answer, HospitalStep, Reason};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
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
    let now = edit.write.now;
    edit.case.access(staff, now)?;
    if !edit.is_new(command).await? {
        return edit.abandon().row(staff, now);
    }

    let hospital = staff.hospital();
    let before = edit.case.state;
    edit.case.state = before.after_hospital(hospital, step, now)?;
    let case = match step {
        HospitalStep::Answer { answer, reason } => record_answer(edit, staff, answer, reason).await?,
        _ if edit.case.state == before => edit.commit_unchanged().await?,
        HospitalStep::Confirm => {
            announce::confirmation(&mut edit, hospital).await?;
            edit.commit(staff.who(), Action::Confirm, Some(hospital), "").await?
        }
        HospitalStep::Withdraw => {
            announce::withdrawal(&mut edit, hospital).await?;
            edit.commit(staff.who(), Action::Withdraw, Some(hospital), "").await?
        }
    };
    case.row(staff, now)
}

async fn record_answer(
    mut edit: Edit,
    staff: &Staff,
    answer: Answer,
    reason: Option<Reason>,
) -> Result<Case> {
    let recipient =
        edit.case.recipients.iter_mut().find(|recipient| recipient.hospital.id == staff.hospital());
    let recipient = recipient.ok_or_else(store::no_such_case)?;
    // Pressing 受入不可 again keeps the reason already given.
    let reason = reason.or(recipient.reason).filter(|_| answer == Answer::Unable);
    if (recipient.answer, recipient.reason) == (Some(answer), reason) {
        return edit.commit_unchanged().await;
    }
    let is_news = recipient.answer != Some(answer);
    if is_news {
        recipient.answered_at = Some(edit.write.now);
    }
    (recipient.answer, recipient.reason) = (Some(answer), reason);
    store::save_recipient(&mut edit.write, edit.case.number, recipient).await?;
    if is_news {
        announce::answer(&mut edit, staff.hospital(), answer).await?;
    }

    let detail = format!("{} {}", answer.code(), reason.map_or("", Code::code));
    edit.commit(staff.who(), Action::Answer, Some(staff.hospital()), detail.trim_end()).await
}
