//! Checks and headers that apply to every request.

use super::cleaning;
use super::live::Live;
use crate::api::{ErrorCode, Result};
use crate::server::platform::deadline;
use crate::server::records::{App, Kind};
use axum::body::{Body, HttpBody};
use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures::StreamExt;
use std::sync::Arc;
use std::time::Duration;

/// Long enough for a photo on a poor signal.
const BODY_DEADLINE: Duration = Duration::from_secs(120);

/// Refuses a change asked for by another site's page (CSRF). Browsers always send one of these two
/// headers; a program that sends neither carries no cookie it did not choose to.
pub async fn same_origin_only(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let allowed = {
        let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
        match (header("sec-fetch-site"), header("origin")) {
            _ if request.method().is_safe() => true,
            (Some(site), _) => site == "same-origin",
            (None, Some(origin)) => {
                origin == app.settings.origin()
                    || origin.split_once("://").is_some_and(|(_, host)| Some(host) == header("host"))
            }
            (None, None) => true,
        }
    };
    if !allowed {
        return Err(ErrorCode::Forbidden.saying("他のサイトからの操作は受け付けません。"));
    }
    Ok(next.run(request).await)
}

/// Reads the whole body first, so that every route refuses a large one in the same words, and none sees a NUL.
pub async fn limit_body(State(most): State<usize>, request: Request, next: Next) -> Response {
    let (head, body) = request.into_parts();
    let read = tokio::time::timeout(BODY_DEADLINE, read_at_most(most, body)).await;
    match read.unwrap_or_else(|_| Err(ErrorCode::Unavailable.into())) {
        Ok(bytes) => match cleaning::without_nul(head, bytes) {
            Ok(request) => next.run(request).await,
            Err(refusal) => refusal.into_response(),
        },
        // The rest of the body is never read, so a proxy must not send anyone's next request this way.
        Err(refusal) => ([("connection", "close")], refusal).into_response(),
    }
}

async fn read_at_most(most: usize, body: Body) -> Result<Vec<u8>> {
    let too_large =
        || ErrorCode::TooLarge.saying(format!("送信するデータが大きすぎます（上限 {} KB）。", most / 1024));
    if body.size_hint().lower() > most as u64 {
        return Err(too_large());
    }
    let (mut bytes, mut chunks) = (Vec::new(), body.into_data_stream());
    while let Some(chunk) = chunks.next().await {
        bytes.extend_from_slice(&chunk.map_err(|_| ErrorCode::BadRequest)?);
        if bytes.len() > most {
            return Err(too_large());
        }
    }
    Ok(bytes)
}

/// Whatever has hung, the caller is told to ring. Imports and reports are allowed their time.
pub async fn answer_in_time(request: Request, next: Next) -> Result<Response> {
    let is_bulk = ["/admin", "/reports"].iter().any(|start| request.uri().path().starts_with(start));
    deadline::within(if is_bulk { 300 } else { 25 }, async { Ok(next.run(request).await) }).await
}

/// For a stream, the turn ends once its snapshot is taken.
pub async fn wait_for_turn(State(live): State<Arc<Live>>, request: Request, next: Next) -> Result<Response> {
    // A screen polls when its stream is slow to open. In a rush, serving both would double the rush.
    let patience = Duration::from_secs(if request.uri().path().ends_with("/stream") { 20 } else { 2 });
    let _turn = tokio::time::timeout(patience, live.turn()).await.map_err(|_| ErrorCode::TooMany)?;
    Ok(next.run(request).await)
}

/// Only hydrated screens have a nonce, and only they run WebAssembly.
pub fn content_security_policy(nonce: Option<&str>) -> Option<HeaderValue> {
    let (scripts, styles) = match nonce {
        Some(nonce) => (format!(" 'nonce-{nonce}' 'wasm-unsafe-eval'"), format!(" 'nonce-{nonce}'")),
        None => Default::default(),
    };
    let policy = format!(
        "default-src 'self'; script-src 'self'{scripts}; style-src 'self'{styles}; img-src 'self' blob:; \
         media-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    );
    HeaderValue::from_str(&policy).ok()
}

/// Never shown again without asking, but the service worker can take its first copy without a download.
pub const KEEP_FOR_WORKER: &str = "private, no-cache";

pub async fn security_headers(State(app): State<App>, request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    let headers = response.headers_mut();
    let https = app.settings.is_https().then_some(("strict-transport-security", "max-age=31536000"));
    let always = [
        ("x-content-type-options", "nosniff"),
        ("x-frame-options", "DENY"),
        // A crew's address holds its token, which must not follow a link to a map.
        ("referrer-policy", "same-origin"),
        ("cross-origin-opener-policy", "same-origin"),
        ("cross-origin-resource-policy", "same-origin"),
        ("permissions-policy", "camera=(self), geolocation=(self), microphone=()"),
        ("x-robots-tag", "noindex"),
    ];
    for (name, value) in always.into_iter().chain(https) {
        headers.insert(name, HeaderValue::from_static(value));
    }
    // Only assets and the crew's empty form may be kept.
    let may_be_kept = |value: &HeaderValue| value == super::assets::KEEP_FOREVER || value == KEEP_FOR_WORKER;
    if !headers.get("cache-control").is_some_and(may_be_kept) {
        headers.insert("cache-control", HeaderValue::from_static("no-store"));
    }
    if let Some(policy) = content_security_policy(None) {
        headers.entry("content-security-policy").or_insert(policy);
    }
    if app.kind == Kind::Demo {
        allow_own_frames(headers);
    }
    response
}

/// The demo's front page shows real screens in frames. Other sites still cannot.
fn allow_own_frames(headers: &mut HeaderMap) {
    headers.insert("x-frame-options", HeaderValue::from_static("SAMEORIGIN"));
    let policy = headers.get("content-security-policy").and_then(|policy| policy.to_str().ok());
    let relaxed = policy.map(|policy| policy.replace("frame-ancestors 'none'", "frame-ancestors 'self'"));
    if let Some(policy) = relaxed.and_then(|policy| HeaderValue::from_str(&policy).ok()) {
        headers.insert("content-security-policy", policy);
    }
}
