//! How busy each hospital of a region is. Counts and times only.

use super::Result;
use crate::domain::case::Reason;
use crate::domain::time::Timestamp;
use crate::domain::urgency::Level;
use leptos::prelude::*;
use leptos::server_fn::codec::Json;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Availability {
    pub at: Timestamp,
    /// Those of the region's standard.
    pub categories: Vec<String>,
    pub hospitals: Vec<Load>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Load {
    pub id: i64,
    pub name: String,
    pub area: String,
    pub has_screen: bool,
    pub pauses: Vec<Pause>,
    pub on_the_way: usize,
    /// The colour of each in the last three hours.
    pub arrivals: Vec<Option<Level>>,
    /// Newest first, over the same time.
    pub refusals: Vec<(Timestamp, Option<Reason>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pause {
    /// Empty for everything.
    pub category: String,
    pub reason: Reason,
    pub started_at: Timestamp,
    pub ends_at: Timestamp,
}

#[server(prefix = "/api/v1", endpoint = "crew/availability", input = Json)]
pub async fn for_crew(token: String) -> Result<Availability> {
    use crate::server::{auth::Crew, availability, http::call::Call};
    let app = Call::current()?.app;
    availability::for_crew(&app, &Crew::from_token(&app, &token).await?).await
}

#[server(prefix = "/api/v1", endpoint = "hospital/availability", input = Json)]
pub async fn for_hospital() -> Result<Availability> {
    use crate::server::{availability, http::call::Call};
    let call = Call::current()?;
    availability::for_staff(&call.app, &call.staff().await?).await
}

/// Pauses one category, or with an empty name everything. Zero minutes ends the pause.
#[server(prefix = "/api/v1", endpoint = "hospital/pause", input = Json)]
pub async fn set_pause(category: String, reason: Reason, minutes: u32) -> Result<Availability> {
    use crate::server::{availability, http::call::Call};
    let call = Call::current()?;
    availability::pause(&call.app, &call.staff().await?, &category, reason, minutes).await
}
