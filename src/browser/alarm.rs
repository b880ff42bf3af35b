use leptos::prelude::*;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./alarm.js")]
extern "C" {
    #[wasm_bindgen(js_name = prepareAlarm)]
    fn prepare(keep_awake: bool);

    #[wasm_bindgen(js_name = setRinging)]
    fn set_ringing(on: bool);

    pub fn chime();

    #[wasm_bindgen(js_name = canSound)]
    pub fn can_sound() -> bool;

    #[wasm_bindgen(js_name = isScreenKeptOn)]
    pub fn is_screen_kept_on() -> bool;
}

/// Rings for as long as `ringing` holds. It follows state, not events, so a reconnection replays nothing.
pub fn ring_while(ringing: Signal<bool>, keep_awake: bool) {
    Effect::new(move || {
        prepare(keep_awake);
        on_cleanup(|| set_ringing(false));
    });
    Effect::new(move || set_ringing(ringing.get()));
}
