//! The page and the device it is on.

use super::js::{self, Listener};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Element, FocusOptions, HtmlElement, ScrollIntoViewOptions, ScrollLogicalPosition};

const END_PAUSES: &str = "hanso:end-pauses";

/// 128 random bits.
pub fn random_id() -> String {
    let mut bytes = [0; 16];
    let filled = window().crypto().and_then(|crypto| crypto.get_random_values_with_u8_array(&mut bytes));
    // An id that could be guessed would open a case to others.
    filled.unwrap_throw();
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Waits, but no longer than until the page is shown again or the network returns.
pub async fn pause(milliseconds: f64) {
    let mut listeners = Vec::new();
    let ended = js::called_back(&mut |end| {
        js::call_after(milliseconds as i32, &end);
        listeners.extend(js::on_wake(end.clone()));
        listeners.push(Listener::new(
            &window(),
            END_PAUSES,
            Box::new(move |_| _ = end.call0(&JsValue::NULL)),
        ));
    });
    _ = ended.await;
}

/// Ends every `pause` now, because there is new work.
pub fn end_pauses() {
    _ = web_sys::Event::new(END_PAUSES).map(|event| window().dispatch_event(&event));
}

/// Focuses the element with this id once it is drawn, unfolding whatever hides it.
pub fn focus(id: &str) {
    focus_within(id.to_owned(), 30);
}

fn focus_within(id: String, frames: u32) {
    request_animation_frame(move || {
        let Some(element) = document().get_element_by_id(&id) else { return };
        // A pane is shown by the address, a moment after that changes.
        if let (Ok(Some(pane)), 1..) = (element.closest(".pane:not(.current)"), frames) {
            set_fragment(&pane.id(), false);
            return focus_within(id, frames - 1);
        }
        unfold(&element);
        let is_group = matches!(element.tag_name().as_str(), "FIELDSET" | "DETAILS");
        let first_choice = element.query_selector("input").ok().flatten().filter(|_| is_group);
        let (focusing, scrolling) = (FocusOptions::new(), ScrollIntoViewOptions::new());
        focusing.set_prevent_scroll(true);
        scrolling.set_block(ScrollLogicalPosition::Center);
        _ = first_choice
            .as_ref()
            .unwrap_or(&element)
            .unchecked_ref::<HtmlElement>()
            .focus_with_options(&focusing);
        element.scroll_into_view_with_scroll_into_view_options(&scrolling);
    });
}

pub(super) fn unfold(element: &Element) {
    if let Ok(Some(fold)) = element.closest("details:not([open])") {
        _ = fold.set_attribute("open", "");
        unfold(element);
    }
}

/// Loads another page in full.
pub fn go_to(address: &str) {
    _ = window().location().assign(address);
}

/// False on the server and until the page has hydrated.
pub fn is_hydrated() -> ReadSignal<bool> {
    let (hydrated, set_hydrated) = signal(false);
    Effect::new(move || set_hydrated.set(true));
    hydrated
}

#[cfg(feature = "hydrate")]
pub fn path() -> String {
    window().location().pathname().unwrap_or_default()
}

/// The part of the address after `#`. Empty until hydration, because the server never sees it.
pub fn fragment() -> ReadSignal<String> {
    let (fragment, set_fragment) = signal(String::new());
    Effect::new(move || {
        let read = move || set_fragment.set(window().location().hash().unwrap_or_default().replace('#', ""));
        read();
        let listener = window_event_listener_untyped("hashchange", move |_| {
            read();
            window().scroll_to_with_x_and_y(0.0, 0.0);
        });
        on_cleanup(move || listener.remove());
    });
    fragment
}

/// With `replace`, the back button skips the current screen.
pub fn set_fragment(fragment: &str, replace: bool) {
    let (location, address) = (window().location(), format!("#{fragment}"));
    _ = if replace { location.replace(&address) } else { location.assign(&address) };
}

pub async fn copy(text: &str) -> bool {
    // Missing on a page that is not served over HTTPS.
    match js::call(&js::get(&window().navigator(), "clipboard"), "writeText", text) {
        Ok(writing) => js::awaited::<JsValue>(writing).await.is_ok(),
        Err(_) => false,
    }
}

pub fn print() {
    _ = window().print();
}

pub fn is_visible() -> bool {
    !document().hidden()
}
