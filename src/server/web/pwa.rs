//! What makes the screens installable.

use super::assets;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Crew;
use crate::server::records::{App, Kind};
use axum::extract::{Path, State};
use axum::response::{IntoResponse, Response};
use serde_json::json;

/// At the root, so that it may control every page, and never under a release's hash.
pub async fn service_worker() -> Result<Response> {
    let worker = assets::ASSETS.iter().find(|asset| asset.name == "sw.js").ok_or(ErrorCode::NotFound)?;
    Ok(([("content-type", "text/javascript; charset=utf-8")], worker.plain).into_response())
}

/// The ambulance is in the start address, because an iOS home-screen app shares no storage with Safari.
/// Chrome takes manifests with one id for one app, so each crew has its own, which outlasts a QR code.
pub async fn crew_manifest(State(app): State<App>, Path(token): Path<String>) -> Result<Response> {
    let crew = Crew::from_token(&app, &token).await?;
    Ok(manifest(&app, "救急隊", &format!("/c/crew-{}", crew.id()), &format!("/c/{token}"), "/c/"))
}

pub async fn staff_manifest(State(app): State<App>) -> Response {
    manifest(&app, "受入", "/", "/home", "/")
}

fn manifest(app: &App, role: &str, id: &str, start: &str, scope: &str) -> Response {
    let name = format!("{}Hanso {role}", if app.kind == Kind::Demo { "訓練 " } else { "" });
    let icon = |size: u32| {
        let source = assets::address(&format!("icon-{size}.png"));
        json!({ "src": source, "sizes": format!("{size}x{size}"), "type": "image/png", "purpose": "any maskable" })
    };
    let manifest = json!({
        "id": id, "name": name, "short_name": name, "lang": "ja", "start_url": start, "scope": scope,
        "display": "standalone", "background_color": "#f1f3f6", "theme_color": "#0b4fb3", "icons": [icon(192), icon(512)],
    });
    ([("content-type", "application/manifest+json")], manifest.to_string()).into_response()
}
