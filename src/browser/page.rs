//! The page and the device it is on.

use crate::domain::place::Position;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    /// 128 random bits.
    #[wasm_bindgen(js_name = randomId)]
    pub fn random_id() -> String;

    /// Waits, but no longer than until the page is shown again or the network returns.
    pub async fn pause(ms: f64);

    /// Ends every `pause` now, because there is new work.
    #[wasm_bindgen(js_name = endPauses)]
    pub fn end_pauses();

    #[wasm_bindgen(js_name = copyText)]
    async fn copy_text(text: &str) -> JsValue;

    /// Focuses the element with this id once it is drawn, unfolding whatever hides it.
    pub fn focus(id: &str);

    #[wasm_bindgen(js_name = currentPosition)]
    async fn current_position() -> JsValue;
}

/// Can take as long as the permission prompt stays up, so never wait on it to send.
pub async fn position() -> Option<Position> {
    serde_json::from_str(&current_position().await.as_string()?).ok()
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
    copy_text(text).await.is_truthy()
}

pub fn print() {
    _ = window().print();
}

pub fn is_visible() -> bool {
    !document().hidden()
}
