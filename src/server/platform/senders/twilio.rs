//! Twilio's Messages API and its signed status callbacks.

use super::{Outcome, Outgoing};
use anyhow::bail;
use base64::prelude::{BASE64_STANDARD, Engine};
use clap::Args;
use domain::phone;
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

fn callback_address(origin: &str, message: i64) -> String {
    format!("{origin}/api/v1/twilio/status/{message}")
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

    pub async fn send(
        &self,
        http: &reqwest::Client,
        public_origin: Option<&str>,
        message: &Outgoing,
    ) -> Outcome {
        let is_service = self.from.len() == 34 && self.from.starts_with("MG");
        let mut fields = vec![
            ("To", phone::international(&message.to)),
            (if is_service { "MessagingServiceSid" } else { "From" }, self.from.clone()),
            ("Body", message.text.clone()),
            // Without it, Twilio may hold a message for ten hours.
            ("ValidityPeriod", message.seconds_left.to_string()),
        ];
        // Twilio refuses the whole message if it cannot reach the callback's host.
        if let Some(origin) = public_origin {
            fields.push(("StatusCallback", callback_address(origin, message.id)));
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
    pub fn has_signed(
        &self,
        origin: &str,
        message: i64,
        mut fields: Vec<(String, String)>,
        signature: &[u8],
    ) -> bool {
        fields.sort();
        let text =
            fields.iter().fold(callback_address(origin, message), |text, (name, value)| text + name + value);
        let mac = Hmac::<sha1::Sha1>::new_from_slice(self.token.as_bytes());
        let signature = BASE64_STANDARD.decode(signature).unwrap_or_default();
        mac.is_ok_and(|mac| mac.chain_update(text).verify_slice(&signature).is_ok())
    }
}
