//! Webhooks, signed as the Standard Webhooks specification says.

use crate::api::Result;
use crate::server::platform::db::query_scalar;
use crate::server::platform::fault;
use crate::server::platform::keys::Sealed;
use crate::server::platform::senders::{Outcome, Outgoing};
use crate::server::records::App;
use base64::prelude::{BASE64_STANDARD, Engine};
use domain::time::SECOND;
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};

/// A stored format. The address is sealed too, since it may hold a key of the receiver's.
#[derive(Serialize, Deserialize)]
pub struct Destination {
    pub url: String,
    pub key: [u8; 32],
}

/// Looks the destination up each time, so that removing it stops what is still queued.
pub async fn send(http: &reqwest::Client, app: &App, message: &Outgoing) -> Outcome {
    let request = match signed(http, app, message).await {
        Ok(Some(request)) => request,
        Ok(None) => return Outcome::Refused("この送信先は削除されました".into()),
        Err(_) => return Outcome::Retry("送信先を読み出せませんでした".into()),
    };
    match request.send().await {
        Ok(response) => Outcome::of_status(response.status(), ""),
        Err(error) => Outcome::of_error(&error),
    }
}

async fn signed(
    http: &reqwest::Client,
    app: &App,
    message: &Outgoing,
) -> Result<Option<reqwest::RequestBuilder>> {
    let found = query_scalar("SELECT sealed_destination FROM webhooks WHERE id = $1 AND retired_at IS NULL");
    let found: Option<Vec<u8>> =
        found.bind(message.to.parse::<i64>().map_err(fault)?).fetch_optional(app.db.pool()).await?;
    let Some(sealed) = found else { return Ok(None) };
    let Destination { url, key } = app.keys.open_json(Sealed::WEBHOOK, &sealed)?;
    let (id, at, body) = (format!("msg_{}", message.id), app.now().0 / SECOND, message.text.clone());
    let mac =
        Hmac::<sha2::Sha256>::new_from_slice(&key).map_err(fault)?.chain_update(format!("{id}.{at}.{body}"));
    let signature = format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()));
    let request = http.post(url).header("content-type", "application/json").header("webhook-id", id);
    Ok(Some(request.header("webhook-timestamp", at).header("webhook-signature", signature).body(body)))
}
