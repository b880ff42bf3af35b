use crate::browser::{alarm, page};
use domain::time::Timestamp;
use leptos::prelude::*;

/// Sound and the wake lock can stop without any event, so they are looked at every second.
#[component]
pub fn DeviceStatus(now: ReadSignal<Timestamp>) -> AnyView {
    let hydrated = page::is_hydrated();
    let state = Memo::new(move |_| {
        now.track();
        hydrated.get().then(|| (alarm::can_sound(), alarm::is_screen_kept_on()))
    });
    let text = move || {
        let (can_sound, is_kept_on) = state.get()?;
        let sound = if !can_sound {
            "音が鳴りません。画面に一度触れてください"
        } else if alarm::obeys_silent_switch() {
            "音 オン（消音モードでは鳴りません）"
        } else {
            "音 オン"
        };
        Some(format!("{sound}　常時点灯 {}", if is_kept_on { "オン" } else { "オフ" }))
    };
    view! {
        <p class="device-status" class:silent=move || state.get().is_some_and(|(can_sound, _)| !can_sound)>
            {text}
        </p>
    }
    .into_any()
}
