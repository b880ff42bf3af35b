use super::slim::Slim;
use crate::browser::{clock, page};
use domain::time::MINUTE;
use leptos::prelude::*;
use leptos::task::spawn_local;

const CHECK_EVERY: i64 = 10 * MINUTE;
const LOOK_EVERY_MS: f64 = 2000.0;

/// Keeps the device's clock checked against the server's, and says when it is wrong.
#[component]
pub fn ClockWarning() -> AnyView {
    let is_off = RwSignal::new(false);
    Effect::new(move || {
        spawn_local(async move {
            loop {
                clock::check(CHECK_EVERY).await;
                if is_off.try_set(clock::is_off()).is_some() {
                    return;
                }
                page::pause(LOOK_EVERY_MS).await;
            }
        });
    });
    let text = "端末の時計がずれています。日付と時刻の設定を確認してください。";
    (move || is_off.get().then(|| view! { <p class="notice">{text}</p> })).served()
}
