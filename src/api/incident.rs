//! Server functions for mass-casualty incidents.

use super::Result;
#[cfg(feature = "ssr")]
use super::call::Call;
use super::payloads::incident::{IncidentUpdate, IncidentView, Opening};
use super::protocol::JsonPost;
use domain::incident::IncidentStep;
use leptos::prelude::*;

/// Repeating a `command` returns the same incident.
#[server(prefix = "/api/v1", endpoint = "dispatch/incident/open", protocol = JsonPost)]
pub async fn open_incident(command: String, opening: Opening) -> Result<IncidentView> {
    use crate::server::care::incidents;
    let call = Call::current()?;
    incidents::open(&call.app, call.dispatcher().await?, &command, opening).await
}

/// For a dispatcher or a hospital. Repeating a `command` changes nothing.
#[server(prefix = "/api/v1", endpoint = "incident/step", protocol = JsonPost)]
pub async fn take_incident_step(incident: i64, command: String, step: IncidentStep) -> Result<IncidentView> {
    use crate::server::care::incidents;
    let call = Call::current()?;
    incidents::step(
        &call.app,
        &incidents::Party::signed_in(&call.app, &call.visitor).await?,
        incident,
        &command,
        step,
        None,
    )
    .await
}

/// Ends the commander's link, and with `issue` returns a new one.
#[server(prefix = "/api/v1", endpoint = "dispatch/incident/link", protocol = JsonPost)]
pub async fn replace_commander_link(incident: i64, issue: bool) -> Result<Option<String>> {
    use crate::server::care::incidents;
    let call = Call::current()?;
    incidents::replace_link(&call.app, call.dispatcher().await?, incident, issue).await
}

#[server(prefix = "/api/v1", endpoint = "commander/incident", protocol = JsonPost)]
pub async fn for_commander(token: String) -> Result<IncidentUpdate> {
    use crate::server::auth::Commander;
    use crate::server::care::incidents;
    let app = Call::current()?.app;
    let party = incidents::Party::Commander(Commander::from_token(&app, &token).await?);
    Ok(IncidentUpdate::Snapshot(incidents::current(&app, &party).await?.views))
}

/// `secret` is made by the phone, and reads back only what that phone registered.
#[server(prefix = "/api/v1", endpoint = "scene/incidents", protocol = JsonPost)]
pub async fn for_scene(token: String, secret: String) -> Result<IncidentUpdate> {
    use crate::server::care::incidents;
    let app = Call::current()?.app;
    let party = incidents::Party::phone(&app, &token, &secret).await?;
    Ok(IncidentUpdate::Snapshot(incidents::current(&app, &party).await?.views))
}

#[server(prefix = "/api/v1", endpoint = "scene/step", protocol = JsonPost)]
pub async fn take_scene_step(
    token: String,
    secret: String,
    incident: i64,
    command: String,
    step: IncidentStep,
    queued_ms: Option<i64>,
) -> Result<IncidentView> {
    use crate::server::care::incidents;
    let app = Call::current()?.app;
    incidents::step(
        &app,
        &incidents::Party::phone(&app, &token, &secret).await?,
        incident,
        &command,
        step,
        queued_ms,
    )
    .await
}
