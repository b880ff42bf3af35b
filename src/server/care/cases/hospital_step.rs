//! A hospital takes a step.

use super::edit::Edit;
use crate::api::Result;
use crate::api::payloads::hospital::CaseRow;
use crate::server::auth::Staff;
use crate::server::care::routing;
use crate::server::records::App;
use crate::server::records::audit::Action;
use domain::case::CaseNumber;
use domain::case::exchange::HospitalStep;
use domain::code::Code;

pub async fn hospital_step(
    app: &App,
    staff: &Staff,
    number: CaseNumber,
    command: &str,
    step: HospitalStep,
) -> Result<CaseRow> {
    let mut edit = Edit::begin(app, number).await?;
    let (hospital, now) = (staff.hospital(), edit.write.now);
    edit.case().access(hospital, now)?;
    if !edit.is_new(command).await? {
        return edit.abandon().row(staff, now);
    }
    if let HospitalStep::AskDoctor { user } = step {
        routing::require_colleague(edit.write.db(), staff, user).await?;
    }
    if !edit.case().take_hospital_step(hospital, &staff.user().account().name, &step, now)? {
        return edit.commit_quietly().await?.row(staff, now);
    }
    let mut detail = String::new();
    let action = match step {
        HospitalStep::Answer { answer, .. } => {
            detail = format!(
                "{} {}",
                answer.code(),
                edit.case().recipient(hospital)?.reason.map_or("", Code::code)
            );
            Action::Answer
        }
        HospitalStep::Consult => Action::Consult,
        HospitalStep::AskDoctor { user } => {
            detail = format!("user:{user}");
            Action::AskDoctor
        }
        HospitalStep::Instruct { .. } => Action::Instruct,
        HospitalStep::Confirm => Action::Confirm,
        HospitalStep::Withdraw => Action::Withdraw,
        HospitalStep::Acknowledge { .. } => Action::Acknowledge,
        HospitalStep::Ask { .. } => Action::Ask,
        HospitalStep::Note { .. } => Action::Note,
    };
    edit.commit(staff.who(), action, Some(hospital), detail.trim_end()).await?.row(staff, now)
}
