//! Enrolling a passkey from an invitation, and signing in with one and no user name.

use super::sessions::{self, SignedIn};
use super::users::Account;
use super::{Visitor, ceremonies, invitations};
use crate::api::payloads::account::Ceremony;
use crate::api::{ApiError, ErrorCode, Result};
use crate::server::platform::db::{query, query_as, query_scalar};
use crate::server::platform::settings::Settings;
use crate::server::platform::{fault, token};
use crate::server::records::audit::Action;
use crate::server::records::{App, Write, reads};
use serde_json::{Value, json};
use webauthn_rs::prelude::*;

/// `None` when the public address is an IP address, which WebAuthn does not allow.
pub fn relying_party(settings: &Settings) -> Option<Webauthn> {
    let origin = Url::parse(&settings.origin()).ok()?;
    WebauthnBuilder::new(origin.domain()?, &origin).ok()?.rp_name("Hanso").build().ok()
}

fn webauthn(app: &App) -> Result<Webauthn> {
    relying_party(&app.settings).ok_or_else(|| {
        ErrorCode::Conflict.saying("IPアドレスで公開されたサーバーでは、パスキーを使えません。")
    })
}

fn refused<E>(_: E) -> ApiError {
    ErrorCode::Forbidden
        .saying("このパスキーは使えません。別のパスキーを試すか、管理者に招待を依頼してください。")
}

pub async fn start_enrolment(app: &App, invitation: &str) -> Result<Ceremony> {
    let account = invitations::invited(&mut *app.db.read().await?, invitation, app.now()).await?;
    let handle = account.handle.parse().map_err(fault)?;
    let shown = format!("{} {}", account.organisation, account.name);
    let (challenge, state) =
        webauthn(app)?.start_passkey_registration(handle, &account.login, &shown, None).map_err(fault)?;
    // The library asks for no resident key, and without one Android cannot sign in by one tap.
    let mut options = json!(challenge.public_key);
    options["authenticatorSelection"]["residentKey"] = json!("required");
    options["authenticatorSelection"]["requireResidentKey"] = json!(true);
    Ok(Ceremony { id: ceremonies::begin(app, &(account.id, state)).await?, options: options.to_string() })
}

pub async fn finish_enrolment(
    app: &App,
    visitor: &Visitor,
    invitation: &str,
    ceremony: &str,
    credential: &str,
) -> Result<SignedIn> {
    let (user, state): (i64, PasskeyRegistration) = ceremonies::take(app, ceremony).await?;
    let credential = serde_json::from_str(credential).map_err(refused)?;
    let passkey = webauthn(app)?.finish_passkey_registration(&credential, &state).map_err(refused)?;

    let mut write = Write::begin(app).await?;
    let account = invitations::use_up(&mut write, invitation).await?;
    let added: Option<i64> = query_scalar(
        "INSERT INTO passkeys (user_id, credential_id, credential, device, created_at, used_at)
         VALUES ($1, $2, $3, $4, $5, $5) ON CONFLICT DO NOTHING RETURNING id",
    )
    .bind(account.id)
    .bind(token::encode(passkey.cred_id()))
    .bind(json!(passkey).to_string())
    .bind(&visitor.device)
    .bind(write.now)
    .fetch_optional(write.db())
    .await?;
    let id = added.filter(|_| account.id == user).ok_or(()).map_err(refused)?;
    write.audit(&account.who(visitor.address), Action::AddPasskey, &visitor.device);
    let signed_in = sessions::start(&mut write, visitor, &account, &format!("passkey:{id}")).await?;
    write.commit().await?;
    Ok(signed_in)
}

pub async fn start_sign_in(app: &App, visitor: &Visitor) -> Result<Ceremony> {
    app.limits.passkeys.check_address(visitor.address)?;
    let (challenge, state) = webauthn(app)?.start_discoverable_authentication().map_err(fault)?;
    // Only `public_key` is sent: the rest forces autofill, and this is for a button.
    Ok(Ceremony {
        id: ceremonies::begin(app, &state).await?,
        options: json!(challenge.public_key).to_string(),
    })
}

pub async fn finish_sign_in(
    app: &App,
    visitor: &Visitor,
    ceremony: &str,
    credential: &str,
) -> Result<SignedIn> {
    let state = ceremonies::take(app, ceremony).await?;
    let outcome = sign_in(app, visitor, state, credential).await;
    if outcome.as_ref().is_err_and(|error| error.code == ErrorCode::Forbidden) {
        reads::record(app, &visitor.who(), Action::SignInFailed, "passkey").await?;
    }
    outcome
}

/// A passkey can become eligible for backup after enrolment, as when its owner turns syncing on. The
/// library allows that only in a sign-in with a user name, so the stored flag is raised before it
/// compares. The claim is signed, and nothing is saved unless the signature holds.
fn allowing_backup(stored: &str, credential: &PublicKeyCredential) -> serde_json::Result<Passkey> {
    const FLAGS_AT: usize = 32;
    const BACKUP_ELIGIBLE: u8 = 0x08;
    let mut passkey: Value = serde_json::from_str(stored)?;
    let flags = credential.response.authenticator_data.get(FLAGS_AT).copied().unwrap_or(0);
    if let Some(eligible) =
        passkey.pointer_mut("/cred/backup_eligible").filter(|_| flags & BACKUP_ELIGIBLE != 0)
    {
        *eligible = Value::Bool(true);
    }
    serde_json::from_value(passkey)
}

async fn sign_in(
    app: &App,
    visitor: &Visitor,
    state: DiscoverableAuthentication,
    credential: &str,
) -> Result<SignedIn> {
    let credential: PublicKeyCredential = serde_json::from_str(credential).map_err(refused)?;
    let stored: Option<(i64, i64, String)> =
        query_as("SELECT id, user_id, credential FROM passkeys WHERE credential_id = $1")
            .bind(token::encode(credential.get_credential_id()))
            .fetch_optional(app.db.pool())
            .await?;
    let (id, user, stored) = stored.ok_or(()).map_err(refused)?;
    let mut passkey = allowing_backup(&stored, &credential).map_err(fault)?;
    let proof = webauthn(app)?.finish_discoverable_authentication_v2(&credential, state, &passkey);
    passkey.update_credential(&proof.map_err(refused)?);

    let mut write = Write::begin(app).await?;
    let account = Account::active(write.db(), user).await?.ok_or(()).map_err(refused)?;
    query("UPDATE passkeys SET credential = $1, used_at = $2 WHERE id = $3")
        .bind(json!(passkey).to_string())
        .bind(write.now)
        .bind(id)
        .execute(write.db())
        .await?;
    let signed_in = sessions::start(&mut write, visitor, &account, &format!("passkey:{id}")).await?;
    write.commit().await?;
    Ok(signed_in)
}
