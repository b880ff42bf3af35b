//! Server functions for how busy hospitals are.

use super::Result;
#[cfg(feature = "ssr")]
use super::call::Call;
use super::payloads::availability::Availability;
use super::protocol::JsonPost;
use domain::case::Reason;
use leptos::prelude::*;

#[server(prefix = "/api/v1", endpoint = "crew/availability", protocol = JsonPost)]
pub async fn for_crew(token: String) -> Result<Availability> {
    use crate::server::auth::Crew;
    use crate::server::care::availability;
    let app = Call::current()?.app;
    availability::for_crew(&app, &Crew::from_token(&app, &token).await?).await
}

#[server(prefix = "/api/v1", endpoint = "hospital/availability", protocol = JsonPost)]
pub async fn for_hospital() -> Result<Availability> {
    use crate::server::care::availability;
    let call = Call::current()?;
    availability::for_staff(&call.app, &call.staff().await?).await
}

/// Pauses one category, or with an empty name everything. Zero minutes ends the pause.
#[server(prefix = "/api/v1", endpoint = "hospital/pause", protocol = JsonPost)]
pub async fn set_pause(category: String, reason: Reason, minutes: u32) -> Result<Availability> {
    use crate::server::care::cases;
    let call = Call::current()?;
    cases::pause(&call.app, &call.staff().await?, &category, reason, minutes).await
}
