//! Single-letter shortcuts. A button offers one by having `aria-keyshortcuts`.

use super::js;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlElement};

/// Listens for as long as the calling component is shown.
pub fn press_shortcuts() {
    Effect::new(move || {
        let listener = window_event_listener_untyped("keydown", move |event| {
            if let Some(button) = button_for(&event) {
                event.prevent_default();
                button.click();
            }
        });
        on_cleanup(move || listener.remove());
    });
}

/// None while someone is typing, or a dialog is asking something else.
fn button_for(event: &Event) -> Option<HtmlElement> {
    let is_chord = ["altKey", "ctrlKey", "metaKey", "repeat", "isComposing"]
        .iter()
        .any(|name| js::get(event, name).is_truthy());
    let target = event.target()?.dyn_into::<Element>().ok()?;
    let is_in_field = target.closest("input, textarea, select").ok()?.is_some();
    let has_dialog = document().query_selector("dialog[open]").ok()?.is_some();
    let key = js::get(event, "key").as_string()?.to_ascii_uppercase();
    if is_chord || is_in_field || has_dialog || !matches!(key.as_bytes(), [b'A'..=b'Z']) {
        return None;
    }
    let selector = format!("button[aria-keyshortcuts={key}]:enabled");
    document().query_selector(&selector).ok()??.dyn_into::<HtmlElement>().ok()
}
