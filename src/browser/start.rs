use leptos::prelude::*;
use wasm_bindgen::JsCast;

pub fn hydrate(app: fn() -> AnyView) {
    // After a panic nothing updates, and a frozen screen must not look live.
    std::panic::set_hook(Box::new(|panic| {
        leptos::logging::error!("{panic}");
        if let Some(cover) = document().get_element_by_id("crashed") {
            _ = cover.remove_attribute("hidden");
        }
    }));
    if let Some(root) = document().get_element_by_id("app") {
        leptos::mount::hydrate_from(root.clone().unchecked_into(), app).forget();
        // Tests wait for this.
        request_animation_frame(move || _ = root.set_attribute("data-hydrated", ""));
    }
}
