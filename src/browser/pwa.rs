//! The service worker and Web Push.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./pwa.js")]
extern "C" {
    pub fn install();

    /// `granted`, `denied`, `default` or `unsupported`.
    #[wasm_bindgen(js_name = pushPermission)]
    pub fn push_permission() -> String;

    /// Must follow a tap directly.
    #[wasm_bindgen(js_name = askPushPermission)]
    pub async fn ask_push_permission();

    #[wasm_bindgen(js_name = subscribeToPush)]
    async fn subscribe_to_push(key: &str) -> JsValue;
}

pub async fn subscribe(key: &str) -> Option<String> {
    subscribe_to_push(key).await.as_string()
}
