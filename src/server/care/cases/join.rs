//! Another phone of the crew joins a case, or takes it over.

use super::edit::Edit;
use super::store::{self, StoredCase};
use crate::api::Result;
use crate::api::payloads::crew::{JoinBy, Joining};
use crate::server::auth::joining::{self, Joiner};
use crate::server::auth::{CaseCrew, Crew, PairedDevice};
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use domain::case::CaseNumber;

/// Each with enough to tell it from the others, and no name.
pub async fn joinable(app: &App, device: &PairedDevice) -> Result<Vec<(CaseNumber, String)>> {
    let crew = device.crew();
    reads::record(app, &crew.who(), Action::OpenList, format!("crews:{}", crew.id())).await?;
    let numbers = joining::open_cases(app, crew).await?;
    let cases = store::load_readable(app, &mut *app.db.read().await?, &numbers).await?.cases;
    let describe = |StoredCase { case, .. }: &StoredCase| {
        let (time, who) = (case.state.registered_at.clock(), case.content.patient.findings.age_and_sex());
        (case.number, format!("{who}　{time}登録　{}　{}", case.state.label(), case.number))
    };
    Ok(cases.iter().rev().map(describe).collect())
}

pub async fn join(app: &App, qr_token: &str, request: &Joining) -> Result<CaseNumber> {
    let crew = Crew::from_token(app, qr_token).await?;
    let secret = token::from_client(&request.secret)?;
    // A retry finds its secret in place, and its code used up. So may one that raced the first try.
    if joining::is_taken_over(app, secret).await?.is_none()
        && let Err(refusal) = admit(app, &crew, qr_token, request).await
        && joining::is_taken_over(app, secret).await?.is_none()
    {
        return Err(refusal);
    }
    Ok(CaseCrew::from_secret(app, secret).await?.case())
}

async fn admit(app: &App, crew: &Crew, qr_token: &str, request: &Joining) -> Result<()> {
    let (joiner, means) = match &request.by {
        JoinBy::Code(code) => (Joiner::from_code(app, crew, code).await?, "code"),
        JoinBy::Pairing(secret, case) => {
            let device = PairedDevice::from_secret(app, qr_token, secret).await?;
            (Joiner::from_pairing(app, &device, *case).await?, "pairing")
        }
    };
    let mut edit = Edit::begin(app, joiner.case()).await?;
    joiner.admit(&mut edit.write, &request.secret, request.takes_over).await?;
    let action = if request.takes_over { Action::TakeOver } else { Action::Join };
    edit.commit(&joiner.crew().who(), action, None, means).await.map(drop)
}
