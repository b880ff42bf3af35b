//! Mass-casualty incidents, as each party sees them.

use super::Result;
use super::crew::Hotline;
use crate::domain::incident::{Casualty, IncidentStep, Places, Severity, Situation};
use crate::domain::time::Timestamp;
use leptos::prelude::*;
use leptos::server_fn::codec::Json;
use serde::{Deserialize, Serialize};

/// A hospital gets only its own line and casualties, a phone only its own casualties, and the
/// commander none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IncidentView {
    pub id: i64,
    pub version: i64,
    pub is_drill: bool,
    pub is_closed: bool,
    pub situation: Situation,
    pub bulletins: Vec<(Timestamp, String)>,
    pub poll: usize,
    pub tally: Vec<TallyLine>,
    pub crews: Vec<String>,
    /// By colour, in the order of `Colour`: how many there are, and how many have no hospital yet.
    pub counts: Vec<(usize, usize)>,
    pub casualties: Vec<Casualty>,
    /// Among those casualties.
    pub repeated_tags: Vec<String>,
}

impl IncidentView {
    pub fn title(&self) -> String {
        let (drill, closed) =
            (if self.is_drill { "【訓練】" } else { "" }, if self.is_closed { "（終了）" } else { "" });
        format!("{drill}多数傷病者：{}{closed}", self.situation.kind)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TallyLine {
    pub hospital: Hotline,
    pub has_acknowledged: bool,
    pub severe: Places,
    pub lesser: Places,
}

impl TallyLine {
    pub fn places(&self, severity: Severity) -> Places {
        if severity == Severity::Severe { self.severe } else { self.lesser }
    }

    pub fn has_answered(&self) -> bool {
        self.severe.offered.is_some() && self.lesser.offered.is_some()
    }
}

/// The data of an `update` event on `/api/v1/scene/stream`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IncidentUpdate {
    Snapshot(Vec<IncidentView>),
    Incident(Box<IncidentView>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Opening {
    pub situation: Situation,
    pub is_drill: bool,
    pub hospitals: Vec<i64>,
    pub with_poll: bool,
}

/// Repeating a `command` returns the same incident.
#[server(prefix = "/api/v1", endpoint = "dispatch/incident/open", input = Json)]
pub async fn open_incident(command: String, opening: Opening) -> Result<IncidentView> {
    use crate::server::{http::call::Call, incidents};
    let call = Call::current()?;
    incidents::open(&call.app, call.dispatcher().await?, &command, opening).await
}

/// For a dispatcher or a hospital. Repeating a `command` changes nothing.
#[server(prefix = "/api/v1", endpoint = "incident/step", input = Json)]
pub async fn take_incident_step(incident: i64, command: String, step: IncidentStep) -> Result<IncidentView> {
    use crate::server::{http::call::Call, incidents};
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
#[server(prefix = "/api/v1", endpoint = "dispatch/incident/link", input = Json)]
pub async fn replace_commander_link(incident: i64, issue: bool) -> Result<Option<String>> {
    use crate::server::{http::call::Call, incidents};
    let call = Call::current()?;
    incidents::replace_link(&call.app, call.dispatcher().await?, incident, issue).await
}

#[server(prefix = "/api/v1", endpoint = "commander/incident", input = Json)]
pub async fn for_commander(token: String) -> Result<IncidentUpdate> {
    use crate::server::{auth::Commander, http::call::Call, incidents};
    let app = Call::current()?.app;
    let party = incidents::Party::Commander(Commander::from_token(&app, &token).await?);
    Ok(IncidentUpdate::Snapshot(incidents::current(&app, &party).await?.views))
}

/// `secret` is made by the phone, and reads back only what that phone registered.
#[server(prefix = "/api/v1", endpoint = "scene/incidents", input = Json)]
pub async fn for_scene(token: String, secret: String) -> Result<IncidentUpdate> {
    use crate::server::{http::call::Call, incidents};
    let app = Call::current()?.app;
    let party = incidents::Party::phone(&app, &token, &secret).await?;
    Ok(IncidentUpdate::Snapshot(incidents::current(&app, &party).await?.views))
}

#[server(prefix = "/api/v1", endpoint = "scene/step", input = Json)]
pub async fn take_scene_step(
    token: String,
    secret: String,
    incident: i64,
    command: String,
    step: IncidentStep,
    queued_ms: Option<i64>,
) -> Result<IncidentView> {
    use crate::server::{http::call::Call, incidents};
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
