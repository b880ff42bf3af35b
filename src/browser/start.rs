use leptos::prelude::*;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsCast;

pub fn hydrate(app: fn() -> AnyView) {
    std::panic::set_hook(Box::new(|panic| {
        leptos::logging::error!("{panic}");
        cover_screen();
    }));
    if let Some(root) = document().get_element_by_id("app") {
        leptos::mount::hydrate_from(root.clone().unchecked_into(), app).forget();
        // Tests wait for this.
        request_animation_frame(move || _ = root.set_attribute("data-hydrated", ""));
    }
}

/// The JSON that the server wrote into the element with this id.
pub fn data_in_page<T: DeserializeOwned>(id: &str) -> Option<T> {
    crate::api::payloads::json::read(&document().get_element_by_id(id)?.text_content()?).ok()
}

/// After a panic nothing updates, and a frozen screen must not look live. An optimised build calls
/// this in place of each panic, and finds it by its name.
#[inline(never)]
fn cover_screen() {
    if let Some(cover) = document().get_element_by_id("crashed") {
        _ = cover.remove_attribute("hidden");
    }
}
