//! Server functions for a crew's phone.

use super::Result;
#[cfg(feature = "ssr")]
use super::call::Call;
use super::payloads::crew::{Ambulance, Assignment, CrewCase, CrewUpdate, Joining, Registration};
use super::protocol::JsonPost;
use domain::case::CaseNumber;
use domain::case::exchange::CrewStep;
use domain::place::{Fix, Position};
use leptos::prelude::*;

/// `format` is the latest protocol format that the phone reads. Without it, the first.
#[server(prefix = "/api/v1", endpoint = "crew/ambulance", protocol = JsonPost)]
pub async fn open_ambulance(token: String, format: Option<u32>) -> Result<Ambulance> {
    use crate::server::auth::Crew;
    use crate::server::care::ambulance;
    let app = Call::current()?.app;
    ambulance::describe(&app, &Crew::from_token(&app, &token).await?, format).await
}

/// Checks the form's phone number against the register, as registering will.
#[server(prefix = "/api/v1", endpoint = "crew/check-phone", protocol = JsonPost)]
pub async fn check_phone(token: String, phone: String) -> Result<()> {
    use crate::server::auth::Crew;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::check_phone(&app, &Crew::from_token(&app, &token).await?, &phone).await
}

#[server(prefix = "/api/v1", endpoint = "crew/register", protocol = JsonPost)]
pub async fn register(token: String, registration: Registration) -> Result<CrewCase> {
    use crate::server::auth::Crew;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::register(&app, &Crew::from_token(&app, &token).await?, registration).await
}

/// Leaves out any case whose secret no longer works.
#[server(prefix = "/api/v1", endpoint = "crew/cases", protocol = JsonPost)]
pub async fn crew_cases(secrets: Vec<String>) -> Result<CrewUpdate> {
    use crate::server::auth::CaseCrew;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::open_all_as_crew(&app, &CaseCrew::from_secrets(&app, &secrets).await?).await
}

/// Repeating a `command` changes nothing. `queued_ms` is how long ago the crew took the step.
#[server(prefix = "/api/v1", endpoint = "crew/step", protocol = JsonPost)]
pub async fn take_step(
    secret: String,
    command: String,
    step: CrewStep,
    queued_ms: Option<i64>,
) -> Result<CrewCase> {
    use crate::server::auth::CaseCrew;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::crew_step(&app, &CaseCrew::from_secret(&app, &secret).await?, &command, step, queued_ms).await
}

/// Whether the case now has a fresh position. One that is rough, old or not on the way is dropped.
#[server(prefix = "/api/v1", endpoint = "crew/position", protocol = JsonPost)]
pub async fn report_position(secret: String, position: Position, fix: Fix) -> Result<bool> {
    use crate::server::auth::CaseCrew;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::report_position(&app, &CaseCrew::from_secret(&app, &secret).await?, position, fix).await
}

/// A JPEG in Base64, so that the crew can see which photo to take back.
#[server(prefix = "/api/v1", endpoint = "crew/thumbnail", protocol = JsonPost)]
pub async fn photo_thumbnail(secret: String, id: String) -> Result<String> {
    use crate::server::auth::CaseCrew;
    use crate::server::care::cases;
    use base64::prelude::{BASE64_STANDARD, Engine};
    let app = Call::current()?.app;
    let crew = CaseCrew::from_secret(&app, &secret).await?;
    Ok(BASE64_STANDARD.encode(cases::photos::thumbnail_for_crew(&app, &crew, &id).await?))
}

/// A code with which one more phone of the crew can join the case.
#[server(prefix = "/api/v1", endpoint = "crew/join/code", protocol = JsonPost)]
pub async fn offer_case(secret: String) -> Result<String> {
    use crate::server::auth::{CaseCrew, joining};
    let app = Call::current()?.app;
    joining::issue_code(&app, &CaseCrew::from_secret(&app, &secret).await?).await
}

/// For a paired phone only: its crew's open cases, in words.
#[server(prefix = "/api/v1", endpoint = "crew/join/list", protocol = JsonPost)]
pub async fn joinable_cases(token: String, secret: String) -> Result<Vec<(CaseNumber, String)>> {
    use crate::server::auth::PairedDevice;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::join::joinable(&app, &PairedDevice::from_secret(&app, &token, &secret).await?).await
}

#[server(prefix = "/api/v1", endpoint = "crew/join", protocol = JsonPost)]
pub async fn join_case(token: String, joining: Joining) -> Result<CaseNumber> {
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::join::join(&app, &token, &joining).await
}

/// Whether that is why this secret has stopped working.
#[server(prefix = "/api/v1", endpoint = "crew/taken-over", protocol = JsonPost)]
pub async fn is_taken_over(secret: String) -> Result<bool> {
    use crate::server::auth::joining;
    let app = Call::current()?.app;
    Ok(joining::is_taken_over(&app, &secret).await? == Some(true))
}

/// Trades a pairing code for the phone's own secret.
#[server(prefix = "/api/v1", endpoint = "crew/pair", protocol = JsonPost)]
pub async fn pair_device(token: String, code: String) -> Result<String> {
    use crate::server::auth::{Crew, pairing};
    let call = Call::current()?;
    pairing::pair(&call.app, &call.visitor, &Crew::from_token(&call.app, &token).await?, &code).await
}

/// For a paired phone only: each case and its outcome, in words.
#[server(prefix = "/api/v1", endpoint = "crew/outcomes", protocol = JsonPost)]
pub async fn list_outcomes(token: String, secret: String) -> Result<Vec<(String, String)>> {
    use crate::server::auth::PairedDevice;
    use crate::server::care::cases;
    let app = Call::current()?.app;
    cases::outcomes::for_crew(&app, &PairedDevice::from_secret(&app, &token, &secret).await?).await
}

/// For a paired phone only.
#[server(prefix = "/api/v1", endpoint = "crew/assignment", protocol = JsonPost)]
pub async fn next_assignment(token: String, secret: String) -> Result<Option<Assignment>> {
    use crate::server::auth::PairedDevice;
    use crate::server::care::calls;
    let app = Call::current()?.app;
    calls::assignment(&app, &PairedDevice::from_secret(&app, &token, &secret).await?).await
}
