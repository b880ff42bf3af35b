//! WebAuthn takes and gives buffers, and the server speaks base64url. The browser's own JSON helpers are
//! too new for many ward devices.

use super::js::{self, Thrown};
use crate::api::{ApiError, ErrorCode, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use js_sys::{JSON, Object, Uint8Array};
use leptos::prelude::window;
use serde_json::json;
use wasm_bindgen::JsValue;

pub async fn create(options: &str) -> Result<String> {
    ask("create", options, &["attestationObject", "clientDataJSON"]).await.map_err(explain)
}

pub async fn get(options: &str) -> Result<String> {
    ask("get", options, &["authenticatorData", "clientDataJSON", "signature", "userHandle"])
        .await
        .map_err(explain)
}

/// Returns the credential as JSON, with those `parts` of its response that it has.
async fn ask(method: &str, options: &str, parts: &[&str]) -> Thrown<String> {
    let (public_key, request) = (JSON::parse(options)?, Object::new());
    for (holder, name) in [(public_key.clone(), "challenge"), (js::get(&public_key, "user"), "id")] {
        if let Some(Ok(bytes)) =
            js::get(&holder, name).as_string().map(|text| BASE64_URL_SAFE_NO_PAD.decode(text))
        {
            js::set(&holder, name, Uint8Array::from(&bytes[..]));
        }
    }
    js::set(&request, "publicKey", public_key);
    let credential =
        js::awaited(js::call(&js::get(&window().navigator(), "credentials"), method, request)?).await?;

    let encoded = |holder: &JsValue, name: &str| {
        let buffer = js::get(holder, name);
        buffer.is_truthy().then(|| BASE64_URL_SAFE_NO_PAD.encode(Uint8Array::new(&buffer).to_vec()))
    };
    let response = js::get(&credential, "response");
    let response: serde_json::Value =
        parts.iter().filter_map(|part| Some((*part, encoded(&response, part)?))).collect();
    let id = encoded(&credential, "rawId");
    Ok(json!({ "id": id, "rawId": id, "type": "public-key", "response": response, "extensions": {} })
        .to_string())
}

fn explain(error: JsValue) -> ApiError {
    let name = js::get(&error, "name").as_string();
    ErrorCode::Forbidden.saying(match name.as_deref() {
        Some("NotAllowedError" | "AbortError") => "パスキーの確認が中止されました。もう一度お試しください。",
        Some("SecurityError") => {
            "このアドレスではパスキーを使えません。管理者から案内されたアドレスで開いてください。"
        }
        _ => "この端末またはブラウザでは、パスキーを使えません。",
    })
}
