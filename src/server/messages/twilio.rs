//! Twilio's Messages API and its signed status callbacks.

use super::State;
use super::senders::Outcome;
use super::worker::Outgoing;
use crate::api::{ErrorCode, Result};
use crate::domain::phone;
use crate::server::App;
use anyhow::bail;
use axum::Form;
use axum::extract::{self, Path};
use axum::http::{HeaderMap, StatusCode};
use base64::prelude::{BASE64_STANDARD, Engine};
use clap::Args;
use hmac::{Hmac, KeyInit, Mac};
use url::Url;

#[derive(Args, Clone)]
pub struct TwilioFlags {
    /// Twilio account SID
    #[arg(long, env = "HANSO_TWILIO_SID", value_name = "SID", global = true)]
    twilio_sid: Option<String>,

    /// Twilio auth token
    #[arg(long, env = "HANSO_TWILIO_TOKEN", value_name = "TOKEN", hide_env_values = true, global = true)]
    twilio_token: Option<String>,

    /// Sender number or name, or a Messaging Service SID
    #[arg(long, env = "HANSO_TWILIO_FROM", value_name = "FROM", global = true)]
    twilio_from: Option<String>,

    /// Twilio's API address
    #[arg(
        long,
        env = "HANSO_TWILIO_URL",
        value_name = "URL",
        default_value = "https://api.twilio.com",
        global = true
    )]
    twilio_url: Url,
}

pub struct Twilio {
    endpoint: Url,
    sid: String,
    token: String,
    from: String,
}

fn callback_address(app: &App, message: i64) -> String {
    format!("{}/api/v1/twilio/status/{message}", app.settings.origin())
}

impl Twilio {
    pub fn new(flags: &TwilioFlags) -> anyhow::Result<Option<Twilio>> {
        match (flags.twilio_sid.clone(), flags.twilio_token.clone(), flags.twilio_from.clone()) {
            (None, None, None) => Ok(None),
            (Some(sid), Some(token), Some(from)) => {
                let endpoint = flags.twilio_url.join(&format!("/2010-04-01/Accounts/{sid}/Messages.json"))?;
                Ok(Some(Twilio { endpoint, sid, token, from }))
            }
            _ => bail!("Twilio needs all of HANSO_TWILIO_SID, HANSO_TWILIO_TOKEN and HANSO_TWILIO_FROM"),
        }
    }

    pub(super) async fn send(&self, http: &reqwest::Client, app: &App, message: &Outgoing) -> Outcome {
        let is_service = self.from.len() == 34 && self.from.starts_with("MG");
        let mut fields = vec![
            ("To", phone::international(&message.content.to)),
            (if is_service { "MessagingServiceSid" } else { "From" }, self.from.clone()),
            ("Body", message.content.text.clone()),
            // Without it, Twilio may hold a message for ten hours.
            ("ValidityPeriod", message.seconds_left.to_string()),
        ];
        // Twilio refuses the whole message if it cannot reach the callback's host.
        if app.settings.flags.public_url.is_some() {
            fields.push(("StatusCallback", callback_address(app, message.id)));
        }
        match http
            .post(self.endpoint.clone())
            .basic_auth(&self.sid, Some(&self.token))
            .form(&fields)
            .send()
            .await
        {
            Err(error) => Outcome::of_error(&error),
            Ok(response) if response.status().is_success() => Outcome::Sent,
            Ok(response) => {
                let status = response.status();
                let code =
                    response.json::<serde_json::Value>().await.ok().and_then(|body| body["code"].as_u64());
                Outcome::of_status(status, &code.map(|code| format!("、Twilio {code}")).unwrap_or_default())
            }
        }
    }

    /// HMAC-SHA1 over the address and then each field's name and value, sorted.
    fn has_signed(&self, address: &str, mut fields: Vec<(String, String)>, signature: &[u8]) -> bool {
        fields.sort();
        let text = fields.iter().fold(address.to_owned(), |text, (name, value)| text + name + value);
        let mac = Hmac::<sha1::Sha1>::new_from_slice(self.token.as_bytes());
        let signature = BASE64_STANDARD.decode(signature).unwrap_or_default();
        mac.is_ok_and(|mac| mac.chain_update(text).verify_slice(&signature).is_ok())
    }
}

/// Callbacks repeat and arrive out of order, so a state only ever moves forward.
pub async fn status_callback(
    extract::State(app): extract::State<App>,
    Path(message): Path<i64>,
    headers: HeaderMap,
    Form(fields): Form<Vec<(String, String)>>,
) -> Result<StatusCode> {
    let signature = headers.get("x-twilio-signature").map_or(&[][..], |value| value.as_bytes());
    let address = callback_address(&app, message);
    if !app
        .senders
        .twilio
        .as_ref()
        .is_some_and(|twilio| twilio.has_signed(&address, fields.clone(), signature))
    {
        return Err(ErrorCode::Forbidden.into());
    }
    let field = |wanted| fields.iter().find(|(name, _)| name == wanted).map_or("", |(_, value)| value);
    let (state, unless, cause) = match field("MessageStatus") {
        "delivered" => (State::Delivered, State::Delivered, String::new()),
        "failed" | "undelivered" => {
            let code = field("ErrorCode").parse::<u32>().map(|code| format!("（Twilio {code}）"));
            (State::Failed, State::Delivered, format!("相手に届きませんでした{}", code.unwrap_or_default()))
        }
        _ => (State::Sent, State::Failed, String::new()),
    };
    let update = sqlx::query(
        "UPDATE messages SET state = $1, cause = $2, due_at = NULL WHERE id = $3 AND state NOT IN ($4, $5)",
    )
    .bind(state)
    .bind(cause)
    .bind(message)
    .bind(unless)
    .bind(State::Delivered)
    .execute(app.db.writer())
    .await?;
    if state == State::Failed && update.rows_affected() > 0 {
        crate::server::metrics::count_message(super::Channel::Sms, state);
    }
    Ok(StatusCode::NO_CONTENT)
}
