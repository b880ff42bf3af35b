//! Server functions for a dispatcher's screens.

use super::Result;
#[cfg(feature = "ssr")]
use super::call::Call;
use super::payloads::availability::Availability;
use super::payloads::dispatch::{Addressee, CallDesk, CallNews, CallRecord, Console};
use super::protocol::JsonPost;
use domain::rules::urgency::Stage;
use leptos::prelude::*;

#[server(prefix = "/api/v1", endpoint = "dispatch/console", protocol = JsonPost)]
pub async fn open_console() -> Result<Console> {
    use crate::server::care::cases;
    let call = Call::current()?;
    cases::open_console(&call.app, &call.dispatcher().await?).await
}

#[server(prefix = "/api/v1", endpoint = "dispatch/availability", protocol = JsonPost)]
pub async fn dispatch_availability() -> Result<Availability> {
    use crate::server::care::availability;
    let call = Call::current()?;
    availability::for_dispatcher(&call.app, &call.dispatcher().await?).await
}

#[server(prefix = "/api/v1", endpoint = "dispatch/addressees", protocol = JsonPost)]
pub async fn addressees() -> Result<Vec<Addressee>> {
    use crate::server::care::incidents;
    let call = Call::current()?;
    incidents::addressees(&call.app, &call.dispatcher().await?).await
}

#[server(prefix = "/api/v1", endpoint = "dispatch/call/desk", protocol = JsonPost)]
pub async fn open_call_desk(stage: Stage) -> Result<CallDesk> {
    use crate::server::care::calls;
    let call = Call::current()?;
    calls::desk(&call.app, &call.dispatcher().await?, stage).await
}

#[server(prefix = "/api/v1", endpoint = "dispatch/call/news", protocol = JsonPost)]
pub async fn poll_call(sent: Option<i64>) -> Result<CallNews> {
    use crate::server::care::calls;
    let call = Call::current()?;
    calls::news(&call.app, &call.dispatcher().await?, sent).await
}

/// Returns the call's id. Saving again with the same `command` revises the same call.
#[server(prefix = "/api/v1", endpoint = "dispatch/call/record", protocol = JsonPost)]
pub async fn record_call(command: String, record: CallRecord) -> Result<i64> {
    use crate::server::care::calls;
    let call = Call::current()?;
    calls::record(&call.app, &call.dispatcher().await?, &command, record).await
}
