//! The WebAssembly program behind `public/medicine-qr.js`. It speaks JSON, and keeps nothing between calls.

use domain::jahis::{self, Request};
use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

fn main() {}

/// A list of `jahis::Symbol`.
#[wasm_bindgen]
pub fn scan(grey: Vec<u8>, width: usize) -> Option<String> {
    serde_json::to_string(&hanso_qr::scan(grey, width)).ok()
}

/// From a `jahis::Request` to a `jahis::Offer`. `shift_jis` turns bytes into text.
#[wasm_bindgen]
pub fn offer(request: &str, shift_jis: &Function) -> Option<String> {
    let request: Request = serde_json::from_str(request).ok()?;
    let decode = |bytes: &[u8]| {
        let bytes: JsValue = Uint8Array::from(bytes).into();
        shift_jis.call1(&JsValue::NULL, &bytes).ok().and_then(|text| text.as_string()).unwrap_or_default()
    };
    serde_json::to_string(&jahis::offer(&request, &decode)).ok()
}
