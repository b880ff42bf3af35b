//! Calls お薬QR's reader, `public/medicine-qr.js`, which is no part of the first download.

use super::clock;
use super::js::{self, Thrown};
use domain::jahis::Offer;
use domain::patient::form::Form;
use js_sys::{Array, Object};
use leptos::prelude::window;
use std::cell::Cell;
use wasm_bindgen::JsValue;
use web_sys::File;

thread_local! {
    static FAILURES: Cell<u32> = const { Cell::new(0) };
}

/// What all the pictures so far add up to.
#[derive(Clone, Default)]
pub struct Reading {
    /// Only the reader looks inside.
    pub symbols: String,
    pub offer: Offer,
    /// About the latest pictures. Empty if there was none.
    pub problem: String,
}

async fn call(function: &str, argument: JsValue) -> Thrown<JsValue> {
    // A browser remembers an import that failed, so each new try needs a new address.
    let name = match FAILURES.get() {
        0 => "medicine-qr.js".to_owned(),
        failures => format!("medicine-qr.js?{failures}"),
    };
    let reader = js::awaited::<JsValue>(js::call(&window(), "importAsset", name)?).await;
    let reader = reader.inspect_err(|_| FAILURES.set(FAILURES.get() + 1))?;
    js::awaited(js::call(&reader, function, argument)?).await
}

/// Fetches the reader. False if it could not be had.
pub async fn prepare() -> bool {
    call("prepare", JsValue::UNDEFINED).await.is_ok()
}

/// `None` if the reader could not be had, or failed.
pub async fn read(files: Vec<File>, earlier: String, form: Form) -> Option<Reading> {
    let request: JsValue = Object::new().into();
    js::set(&request, "files", files.iter().collect::<Array>());
    js::set(&request, "earlier", earlier);
    js::set(&request, "form", serde_json::to_string(&form).ok()?);
    js::set(&request, "now", clock::server_now().0 as f64);
    let reply = call("read", request).await.ok()?;
    let text = |name: &str| js::get(&reply, name).as_string();
    let offer = crate::api::payloads::json::read(&text("offer")?).ok()?;
    Some(Reading { symbols: text("symbols")?, offer, problem: text("problem")? })
}
