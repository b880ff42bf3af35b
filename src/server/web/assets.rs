//! The files that the build embedded, served precompressed under an address unique to the release.

use crate::api::{ErrorCode, Result};
use axum::extract::Path;
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Response};
use leptos::prelude::*;

pub const KEEP_FOREVER: &str = "public, max-age=31536000, immutable";

pub struct Asset {
    pub name: &'static str,
    pub plain: &'static [u8],
    /// By content encoding, best first.
    encoded: &'static [(&'static str, &'static [u8])],
}

include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub fn address(name: &str) -> String {
    format!("/assets/{RELEASE}/{name}")
}

pub fn styles(is_for_crew: bool) -> AnyView {
    match ASSETS.iter().find(|asset| is_for_crew && asset.name == "crew.css") {
        Some(sheet) => {
            let rules = std::str::from_utf8(sheet.plain).unwrap_or_default();
            view! { <style nonce=use_nonce() inner_html=rules /> }.into_any()
        }
        None => view! { <link rel="stylesheet" href=address("hanso.css") /> }.into_any(),
    }
}

pub fn has_browser_half() -> bool {
    ASSETS.iter().any(|asset| asset.name.ends_with(".wasm"))
}

/// One of the programs in `src/bin`.
#[derive(Clone, Copy)]
pub enum Program {
    Crew,
    Scene,
    Staff,
}

impl Program {
    fn name(self) -> &'static str {
        match self {
            Program::Crew => "crew",
            Program::Scene => "scene",
            Program::Staff => "staff",
        }
    }

    /// Asks for everything at once, so that a slow link pays for one round trip.
    pub fn scripts(self) -> impl IntoView {
        let wasm = address(&format!("{}_bg.wasm", self.name()));
        // Modules wait for the whole page, so the program is compiled meanwhile.
        let compile = format!("const program = WebAssembly.compileStreaming(fetch('{wasm}'));");
        let script = address(&format!("{}.js", self.name()));
        // `importAsset` fetches more of this release later. The service worker would fetch a whole address now.
        let start = format!(
            "import init from '{script}'; init({{ module_or_path: program }}); \
             window.importAsset = function (name) {{ return import('{script}'.replace(/[^/]+$/, name)); }};"
        );
        view! {
            <script nonce=use_nonce()>{compile}</script>
            <link rel="modulepreload" href=script />
            <script type="module" nonce=use_nonce()>{start}</script>
        }
    }
}

pub async fn serve(Path((release, name)): Path<(String, String)>, request: HeaderMap) -> Result<Response> {
    let asset =
        ASSETS.iter().find(|asset| asset.name == name && release == RELEASE).ok_or(ErrorCode::NotFound)?;
    let accepted = request.get("accept-encoding").and_then(|value| value.to_str().ok()).unwrap_or("");
    let accepts = |wanted| accepted.split(',').any(|encoding| encoding.trim() == wanted);
    let (encoding, bytes) = asset
        .encoded
        .iter()
        .copied()
        .find(|(encoding, _)| accepts(*encoding))
        .map_or((None, asset.plain), |(encoding, bytes)| (Some([("content-encoding", encoding)]), bytes));
    let kind = match name.rsplit('.').next() {
        Some("wasm") => "application/wasm",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        _ => "application/octet-stream",
    };
    let headers = [("content-type", kind), ("cache-control", KEEP_FOREVER), ("vary", "accept-encoding")];
    Ok((headers, encoding, bytes).into_response())
}
