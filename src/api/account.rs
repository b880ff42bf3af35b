//! Server functions for enrolling and signing in.

use super::Result;
#[cfg(feature = "ssr")]
use super::call::Call;
use super::payloads::account::{Ceremony, Invitation};
use super::protocol::JsonPost;
use leptos::prelude::*;

#[server(prefix = "/api/v1", endpoint = "invitation", protocol = JsonPost)]
pub async fn open_invitation(token: String) -> Result<Invitation> {
    use crate::server::auth::invitations;
    invitations::describe(&Call::current()?.app, &token).await
}

#[server(prefix = "/api/v1", endpoint = "passkey/enrol/start", protocol = JsonPost)]
pub async fn start_enrolment(token: String) -> Result<Ceremony> {
    use crate::server::auth::passkeys;
    passkeys::start_enrolment(&Call::current()?.app, &token).await
}

/// Uses up the invitation and signs in. Returns the page to go to.
#[server(prefix = "/api/v1", endpoint = "passkey/enrol/finish", protocol = JsonPost)]
pub async fn finish_enrolment(token: String, ceremony: String, credential: String) -> Result<String> {
    use crate::server::auth::passkeys;
    let call = Call::current()?;
    Ok(call.keep(passkeys::finish_enrolment(&call.app, &call.visitor, &token, &ceremony, &credential).await?))
}

#[server(prefix = "/api/v1", endpoint = "passkey/sign-in/start", protocol = JsonPost)]
pub async fn start_sign_in() -> Result<Ceremony> {
    use crate::server::auth::passkeys;
    let call = Call::current()?;
    passkeys::start_sign_in(&call.app, &call.visitor).await
}

/// Returns the page to go to.
#[server(prefix = "/api/v1", endpoint = "passkey/sign-in/finish", protocol = JsonPost)]
pub async fn finish_sign_in(ceremony: String, credential: String) -> Result<String> {
    use crate::server::auth::passkeys;
    let call = Call::current()?;
    Ok(call.keep(passkeys::finish_sign_in(&call.app, &call.visitor, &ceremony, &credential).await?))
}
