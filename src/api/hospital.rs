//! Server functions for a hospital's screens.

use super::Result;
#[cfg(feature = "ssr")]
use super::call::Call;
use super::payloads::hospital::{CaseRow, CaseView, Desk, Doctors};
use super::protocol::JsonPost;
use domain::case::exchange::HospitalStep;
use domain::case::{Alert, CaseNumber};
use leptos::prelude::*;

#[server(prefix = "/api/v1", endpoint = "hospital/desk", protocol = JsonPost)]
pub async fn open_desk() -> Result<Desk> {
    use crate::server::care::cases;
    let call = Call::current()?;
    cases::open_desk(&call.app, &call.staff().await?).await
}

#[server(prefix = "/api/v1", endpoint = "hospital/case", protocol = JsonPost)]
pub async fn hospital_case(number: CaseNumber) -> Result<CaseView> {
    use crate::server::care::cases;
    let call = Call::current()?;
    cases::open_as_hospital(&call.app, &call.staff().await?, number).await
}

/// Repeating a `command` changes nothing.
#[server(prefix = "/api/v1", endpoint = "hospital/step", protocol = JsonPost)]
pub async fn take_step(number: CaseNumber, command: String, step: HospitalStep) -> Result<CaseRow> {
    use crate::server::care::cases;
    let call = Call::current()?;
    cases::hospital_step(&call.app, &call.staff().await?, number, &command, step).await
}

/// Whose phones this case can be put on.
#[server(prefix = "/api/v1", endpoint = "hospital/doctors", protocol = JsonPost)]
pub async fn list_doctors(number: CaseNumber) -> Result<Doctors> {
    use crate::server::care::cases;
    let call = Call::current()?;
    cases::doctors(&call.app, &call.staff().await?, number).await
}

/// Marks notices as read, up to and including `newest`, for the whole hospital.
#[server(prefix = "/api/v1", endpoint = "hospital/notices/read", protocol = JsonPost)]
pub async fn read_notices(newest: i64) -> Result<()> {
    use crate::server::care::notices;
    let call = Call::current()?;
    notices::mark_read(&call.app, &call.staff().await?, newest).await
}

/// Chooses which alerts make no sound, for the whole hospital.
#[server(prefix = "/api/v1", endpoint = "hospital/mute", protocol = JsonPost)]
pub async fn mute(muted: Vec<Alert>) -> Result<()> {
    use crate::server::care::alerts;
    let call = Call::current()?;
    alerts::mute(&call.app, &call.staff().await?, muted).await
}

/// The key that a browser subscribes to Web Push with.
#[server(prefix = "/api/v1", endpoint = "push/key", protocol = JsonPost)]
pub async fn push_key() -> Result<String> {
    use crate::server::care::alerts;
    let call = Call::current()?;
    alerts::push_key(&call.app, &call.staff().await?)
}

/// `subscription` is the browser's `PushSubscription` as JSON text.
#[server(prefix = "/api/v1", endpoint = "push/subscribe", protocol = JsonPost)]
pub async fn subscribe_to_push(subscription: String) -> Result<()> {
    use crate::server::care::alerts;
    let call = Call::current()?;
    alerts::subscribe(&call.app, &call.staff().await?, &subscription).await
}
