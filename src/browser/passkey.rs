use crate::api::{ApiError, ErrorCode, Result};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./passkey.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = createPasskey)]
    async fn create_passkey(options: &str) -> std::result::Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = getPasskey)]
    async fn get_passkey(options: &str) -> std::result::Result<JsValue, JsValue>;
}

pub async fn create(options: &str) -> Result<String> {
    Ok(create_passkey(options).await.map_err(explain)?.as_string().unwrap_or_default())
}

pub async fn get(options: &str) -> Result<String> {
    Ok(get_passkey(options).await.map_err(explain)?.as_string().unwrap_or_default())
}

fn explain(error: JsValue) -> ApiError {
    let name = js_sys::Reflect::get(&error, &"name".into()).ok().and_then(|name| name.as_string());
    ErrorCode::Forbidden.saying(match name.as_deref() {
        Some("NotAllowedError" | "AbortError") => "パスキーの確認が中止されました。もう一度お試しください。",
        Some("SecurityError") => {
            "このアドレスではパスキーを使えません。管理者から案内されたアドレスで開いてください。"
        }
        _ => "この端末またはブラウザでは、パスキーを使えません。",
    })
}
