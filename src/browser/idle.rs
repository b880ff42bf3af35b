use super::clock;
use domain::time::Timestamp;
use leptos::prelude::*;

/// True once nobody has touched the page for `limit`. `now` only needs to tick.
pub fn is_idle(limit: i64, now: ReadSignal<Timestamp>) -> Memo<bool> {
    let touched_at = RwSignal::new(None);
    Effect::new(move || {
        let touch = move || touched_at.set(Some(clock::device_now()));
        touch();
        // A click and not a press, so that nothing appears under a finger on its way down.
        for event in ["click", "keydown", "wheel", "touchmove"] {
            let listener = window_event_listener_untyped(event, move |_| touch());
            on_cleanup(move || listener.remove());
        }
    });
    Memo::new(move |_| {
        now.track();
        touched_at.get().is_some_and(|at| clock::device_now() - at >= limit)
    })
}
