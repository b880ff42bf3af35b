//! Any SMS provider that takes one HTTP POST per message, as JSON or as a form.

use super::{Outcome, Outgoing};
use anyhow::{Context, ensure};
use clap::Args;
use domain::phone;
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use serde_json::Value;
use url::Url;

#[derive(Args, Clone)]
pub struct GatewayFlags {
    /// Address of a domestic provider's HTTP API
    #[arg(long, env = "HANSO_SMS_URL", value_name = "URL", hide_env_values = true, global = true)]
    sms_url: Option<Url>,

    /// Request body, JSON or name=value&..., with {to} or {to_e164}, {text} and optionally {id}
    #[arg(
        long,
        env = "HANSO_SMS_BODY",
        value_name = "TEMPLATE",
        hide_env_values = true,
        global = true,
        default_value = r#"{"to":"{to}","text":"{text}"}"#
    )]
    sms_body: String,

    /// Request headers as `Name: value`, one per line
    #[arg(long, env = "HANSO_SMS_HEADERS", value_name = "LINES", hide_env_values = true, global = true)]
    sms_headers: Option<String>,

    /// Text that a successful reply contains, for providers that answer 200 to everything
    #[arg(long, env = "HANSO_SMS_SUCCESS", value_name = "TEXT", global = true)]
    sms_success: Option<String>,
}

/// Parsed once and filled value by value, so that a patient's text can never change its structure.
enum Template {
    Json(Value),
    Form(Vec<(String, String)>),
}

pub struct Gateway {
    url: Url,
    template: Template,
    headers: HeaderMap,
    success: Option<String>,
}

impl Gateway {
    pub fn new(flags: &GatewayFlags) -> anyhow::Result<Option<Gateway>> {
        let Some(url) = flags.sms_url.clone() else { return Ok(None) };
        ensure!(["http", "https"].contains(&url.scheme()), "HANSO_SMS_URL must start with https://");
        let body = flags.sms_body.trim();
        let has_number = body.contains("{to}") || body.contains("{to_e164}");
        ensure!(
            has_number && body.contains("{text}"),
            "HANSO_SMS_BODY needs {{text}}, and {{to}} or {{to_e164}}"
        );
        let template = if body.starts_with(['{', '[']) {
            Template::Json(
                serde_json::from_str(body)
                    .context("HANSO_SMS_BODY is not JSON. Put each placeholder in quotes")?,
            )
        } else {
            Template::Form(url::form_urlencoded::parse(body.as_bytes()).into_owned().collect())
        };
        let header = |line: &str| {
            let (name, value) = line.split_once(':')?;
            Some((name.trim().parse::<HeaderName>().ok()?, value.trim().parse::<HeaderValue>().ok()?))
        };
        let headers: Option<HeaderMap> =
            flags.sms_headers.as_deref().unwrap_or("").lines().map(header).collect();
        let headers = headers.context("each line of HANSO_SMS_HEADERS must look like `Name: value`")?;
        Ok(Some(Gateway { url, template, headers, success: flags.sms_success.clone() }))
    }

    pub async fn send(&self, http: &reqwest::Client, message: &Outgoing) -> Outcome {
        let request = http.post(self.url.clone());
        let request = match &self.template {
            Template::Json(template) => request.json(&fill_json(template, message)),
            Template::Form(fields) => request
                .form(&fields.iter().map(|(name, value)| (name, fill(value, message))).collect::<Vec<_>>()),
        };
        let response = match request.headers(self.headers.clone()).send().await {
            Ok(response) => response,
            Err(error) => return Outcome::of_error(&error),
        };
        match (Outcome::of_status(response.status(), ""), &self.success) {
            (Outcome::Sent, Some(success)) => match response.text().await {
                Ok(reply) if reply.contains(success) => Outcome::Sent,
                Ok(_) => Outcome::Refused("送信サービスの応答が成功を示していません".into()),
                Err(_) => Outcome::NoAnswer,
            },
            (outcome, _) => outcome,
        }
    }
}

/// The text goes in last, so that braces within it stay as they are.
fn fill(template: &str, message: &Outgoing) -> String {
    template
        .replace("{to}", &message.to)
        .replace("{to_e164}", &phone::international(&message.to))
        .replace("{id}", &message.id.to_string())
        .replace("{text}", &message.text)
}

fn fill_json(template: &Value, message: &Outgoing) -> Value {
    match template {
        Value::String(text) => fill(text, message).into(),
        Value::Array(items) => items.iter().map(|item| fill_json(item, message)).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| (name.clone(), fill_json(value, message))).collect()
        }
        other => other.clone(),
    }
}
