use domain::time::{DAY, Timestamp};
use leptos::prelude::*;

/// Warns a day ahead, so that a day shift can sign in again before the screen goes dark at night.
/// That happens in another tab, so this one rings all the while.
#[component]
pub fn SignInEnding(until: RwSignal<Option<Timestamp>>, now: ReadSignal<Timestamp>) -> AnyView {
    let ends_at = Memo::new(move |_| until.get().filter(|until| (0..DAY).contains(&(*until - now.get()))));
    let warning = |until: Timestamp| {
        view! {
            <p class="notice" role="status">
                {format!("この端末のログインは {} に切れ、新しい患者が表示されなくなります。", until.day_and_clock())}
                <a class="button" href="/login" target="_blank">"今のうちにログインし直す"</a>
            </p>
        }
    };
    (move || ends_at.get().map(warning)).into_any()
}
