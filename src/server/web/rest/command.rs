//! Reads the body of a write.

use super::payloads::Warning;
use super::warnings;
use crate::api::{ApiError, ErrorCode, Result};
use crate::server::auth::api_token::ApiToken;
use crate::server::records::App;
use crate::server::web::cleaning::AsSent;
use axum::body::Bytes;
use axum::extract::{FromRequest, Request};
use serde::de::{DeserializeOwned, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use std::collections::BTreeSet;

/// A JSON body and the key that makes sending it again safe.
pub struct Command<T> {
    key: String,
    pub body: T,
    /// What was lost in reading it.
    pub warnings: Vec<Warning>,
}

impl<T: DeserializeOwned> FromRequest<App> for Command<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let key = request.headers().get("idempotency-key").and_then(|key| key.to_str().ok());
        let refusal = || {
            ErrorCode::BadRequest
                .saying("Idempotency-Key ヘッダーに、操作ごとに異なる1〜200文字を指定してください。")
        };
        let key = key.filter(|key| (1..=200).contains(&key.len())).ok_or_else(refusal)?.to_owned();
        let mut warnings = warnings::of_query(request.uri().query(), &[]);
        let as_sent = request.extensions().get::<AsSent>().cloned();
        let bytes = Bytes::from_request(request, app).await.map_err(|_| ErrorCode::BadRequest)?;
        let body = parse(&bytes).map_err(|cause| unreadable(&cause))?;
        warnings.extend(lost_from_form(as_sent.as_ref().map_or(&bytes, |sent| &sent.0)));
        Ok(Command { key, body, warnings })
    }
}

impl<T: Serialize> Command<T> {
    /// The same for a retry. The body counts too, so that a key reused in error cannot swallow another patient.
    pub fn id(&self, app: &App, token: &ApiToken, purpose: &str) -> Result<String> {
        app.keys.sign(
            "api command",
            &serde_json::json!([token.who().actor, purpose, self.key, self.body]).to_string(),
        )
    }
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> serde_json::Result<T> {
    serde_json::from_slice(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes))
}

/// serde quotes a value of the wrong type, so only what it expected, and where, is passed on.
fn unreadable(cause: &serde_json::Error) -> ApiError {
    let text = cause.to_string();
    let quotes_no_value =
        !cause.is_data() || text.starts_with("missing field") || text.starts_with("duplicate field");
    let safe = match text.rsplit_once(", expected ") {
        _ if quotes_no_value => text.clone(),
        Some((_, expected)) => format!("expected {expected}"),
        None => format!("line {} column {}", cause.line(), cause.column()),
    };
    ApiError::for_unknown_key(&text)
        .unwrap_or_else(|| ErrorCode::BadRequest.saying(format!("JSONを読み取れません：{safe}")))
}

fn lost_from_form(as_sent: &[u8]) -> Vec<Warning> {
    #[derive(Deserialize)]
    struct Body {
        form: Pairs,
    }
    let Ok(Body { form: Pairs(pairs) }) = parse::<Body>(as_sent) else { return Vec::new() };
    let (mut seen, mut repeated, mut lost) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for (name, text) in &pairs {
        if !seen.insert(name) && repeated.insert(name) {
            lost.push(Warning::new(name, "同じ項目が複数あるため、最後の値だけを使いました。"));
        }
        if text.contains('\0') {
            lost.push(Warning::new(name, "NUL文字を取り除きました。"));
        }
    }
    lost
}

/// An object's members, repeated ones included.
#[derive(Default)]
struct Pairs(Vec<(String, String)>);

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Pairs, D::Error> {
        from.deserialize_map(Pairs::default())
    }
}

impl<'de> Visitor<'de> for Pairs {
    type Value = Pairs;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> std::result::Result<Pairs, A::Error> {
        while let Some(pair) = members.next_entry::<String, String>()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}
