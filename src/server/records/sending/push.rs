//! Web Push: an encrypted POST to the browser maker's push service.

use crate::api::{ApiError, ErrorCode, Result};
use crate::server::platform::db::query;
use crate::server::platform::senders::{Outcome, Outgoing};
use crate::server::platform::{fault, token};
use crate::server::records::App;
use domain::time::{HOUR, SECOND};
use p256::ecdsa::signature::Signer;
use p256::ecdsa::{Signature, SigningKey};
use serde::{Deserialize, Serialize};
use serde_json::json;
use url::Url;

/// The address comes from a client, so anything else could aim this server at a private host.
const PUSH_SERVICES: [&str; 4] =
    ["fcm.googleapis.com", "push.apple.com", "push.services.mozilla.com", "notify.windows.com"];
/// Some builds of Chrome subscribe here. The rest of google.com is no push service.
const CHROME_HOST: &str = "jmt17.google.com";
/// Apple asks for a new token at most once an hour, and refuses one that lasts over a day.
const NEW_TOKEN_EVERY: i64 = 6 * HOUR;

fn is_push_service(url: &Url) -> bool {
    let host = url.domain().unwrap_or_default();
    let is_within = |service: &&str| host == *service || host.ends_with(&format!(".{service}"));
    url.scheme() == "https"
        && url.port().is_none()
        && (host == CHROME_HOST || PUSH_SERVICES.iter().any(is_within))
}

/// As a browser's `PushSubscription.toJSON()` gives it. A stored format.
#[derive(Serialize, Deserialize)]
pub struct Subscription {
    pub endpoint: String,
    keys: SubscriptionKeys,
}

#[derive(Serialize, Deserialize)]
struct SubscriptionKeys {
    p256dh: String,
    auth: String,
}

impl Subscription {
    pub fn parse(app: &App, json: &str) -> Result<Subscription> {
        let subscription: Subscription = serde_json::from_str(json).map_err(|_| ErrorCode::BadRequest)?;
        subscription.encrypt("").filter(|_| json.len() <= 4096).ok_or(ErrorCode::BadRequest)?;
        subscription.address(app)?;
        Ok(subscription)
    }

    fn address(&self, app: &App) -> Result<Url> {
        let others = &app.settings.flags.senders.push_origins;
        let is_known =
            |url: &Url| is_push_service(url) || others.iter().any(|allowed| allowed.origin() == url.origin());
        let refusal = || -> ApiError {
            ErrorCode::Invalid.saying("このブラウザのプッシュ通知サービスには対応していません。")
        };
        Url::parse(&self.endpoint).ok().filter(is_known).ok_or_else(refusal)
    }

    fn encrypt(&self, text: &str) -> Option<Vec<u8>> {
        let decode = |text: &str| token::decode(text.trim_end_matches('='));
        let public = p256::PublicKey::from_sec1_bytes(&decode(&self.keys.p256dh)?).ok()?;
        let auth: [u8; 16] = decode(&self.keys.auth)?.try_into().ok()?;
        web_push_native::encrypt(text.into(), &public, &auth.into()).ok()
    }
}

/// Derived from the installation's first key, so there is no second secret to keep.
fn signing_key(app: &App) -> Result<SigningKey> {
    SigningKey::from_slice(&token::decode(&app.keys.sign("web push", "")?).unwrap_or_default()).map_err(fault)
}

pub fn public_key(app: &App) -> Result<String> {
    Ok(token::encode(signing_key(app)?.verifying_key().to_encoded_point(false)))
}

/// VAPID (RFC 8292): a short JWT that names this server to the push service. The expiry is rounded and
/// the signature is deterministic (RFC 6979), so every server sends the same token for hours.
fn authorization(app: &App, service: &Url) -> Result<String> {
    let expires = (app.now().0 / NEW_TOKEN_EVERY + 2) * NEW_TOKEN_EVERY / SECOND;
    let claims = json!({ "aud": service.origin().ascii_serialization(), "exp": expires, "sub": app.settings.origin() });
    let signed =
        format!("{}.{}", token::encode(r#"{"typ":"JWT","alg":"ES256"}"#), token::encode(claims.to_string()));
    let signature: Signature = signing_key(app)?.sign(signed.as_bytes());
    Ok(format!("vapid t={signed}.{}, k={}", token::encode(signature.to_bytes()), public_key(app)?))
}

pub(super) async fn send(http: &reqwest::Client, app: &App, message: &Outgoing) -> Outcome {
    let prepare = || {
        let subscription: Subscription = serde_json::from_str(&message.to).ok()?;
        let address = subscription.address(app).ok()?;
        let request = http
            .post(address.clone())
            .header("authorization", authorization(app, &address).ok()?)
            .header("content-encoding", "aes128gcm")
            .header("content-type", "application/octet-stream")
            .header("urgency", "high")
            .header("ttl", message.seconds_left);
        Some((request.body(subscription.encrypt(&message.text)?), subscription.endpoint))
    };
    let Some((request, endpoint)) = prepare() else {
        return Outcome::Refused("端末の登録情報が使えません".into());
    };
    match request.send().await {
        Err(error) => Outcome::of_error(&error),
        Ok(response) if matches!(response.status().as_u16(), 404 | 410) => {
            let forget =
                query("DELETE FROM push_subscriptions WHERE endpoint_hash = $1").bind(token::hash(&endpoint));
            _ = forget.execute(app.db.writer()).await;
            Outcome::Refused("端末側で通知が解除されています".into())
        }
        Ok(response) => Outcome::of_status(response.status(), ""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_chromes_second_host_but_nothing_around_it() {
        let is_known = |address: &str| is_push_service(&Url::parse(address).unwrap());
        assert!(is_known("https://jmt17.google.com/fcm/send/a"));
        assert!(is_known("https://fcm.googleapis.com/fcm/send/a"));
        assert!(is_known("https://web.push.apple.com/a"));
        for address in [
            "http://jmt17.google.com/",
            "https://jmt17.google.com:8443/",
            "https://a.jmt17.google.com/",
            "https://google.com/",
            "https://jmt17.google.com.example.test/",
        ] {
            assert!(!is_known(address), "{address}");
        }
    }
}
