//! The text cursor, for inputs that are worked by keys on the page.

use super::js;
use leptos::prelude::document;
use wasm_bindgen::JsCast;
use web_sys::{FocusOptions, HtmlElement};

/// Focuses at once and without scrolling, so that no key moves under a finger.
pub fn place(id: &str) {
    let options = FocusOptions::new();
    options.set_prevent_scroll(true);
    if let Some(input) = document().get_element_by_id(id) {
        _ = input.unchecked_into::<HtmlElement>().focus_with_options(&options);
    }
}

/// The id of the element that has the cursor.
pub fn holder() -> String {
    document().active_element().map(|element| element.id()).unwrap_or_default()
}

pub fn text_of(id: &str) -> String {
    document()
        .get_element_by_id(id)
        .and_then(|input| js::get(&input, "value").as_string())
        .unwrap_or_default()
}
