//! Keeps a live list from moving under a finger.

use crate::browser::clock;
use crate::ui::slim::Slim;
use domain::time::Timestamp;
use leptos::prelude::*;
use std::time::Duration;

/// Rows keep their places for this long after a touch or a mouse movement.
const HOLD_MS: i64 = 1500;
/// A hand in constant motion still sees a new case after this long.
const LONGEST_HOLD_MS: i64 = 5000;
/// After rows move, buttons ignore a tap that was aimed at what used to be there.
const SETTLE_MS: u64 = 500;

#[derive(Clone, Copy)]
pub struct Steady {
    pub shown: RwSignal<Vec<i64>>,
    settling: RwSignal<bool>,
    touched_at: StoredValue<Timestamp>,
}

impl Steady {
    pub fn new(wanted: Memo<Vec<i64>>) -> Steady {
        let steady = Steady {
            shown: RwSignal::new(wanted.get_untracked()),
            settling: RwSignal::new(false),
            touched_at: StoredValue::new(Timestamp(0)),
        };
        steady.follow(wanted, steady.shown, true);
        steady
    }

    /// A row's content, held back as the order is.
    pub fn hold<T: Clone + PartialEq + Send + Sync + 'static>(self, wanted: Memo<T>) -> RwSignal<T> {
        let shown = RwSignal::new(wanted.get_untracked());
        self.follow(wanted, shown, false);
        shown
    }

    fn follow<T: Clone + PartialEq + Send + Sync + 'static>(
        self,
        wanted: Memo<T>,
        shown: RwSignal<T>,
        settles: bool,
    ) {
        let look_again = Trigger::new();
        // Returns when the change that is being held back first arrived.
        Effect::new(move |held: Option<Option<Timestamp>>| {
            look_again.track();
            let wanted = wanted.get();
            if wanted == shown.get_untracked() {
                return None;
            }
            let now = clock::device_now();
            let since = held.flatten().unwrap_or(now);
            if now - self.touched_at.get_value() < HOLD_MS && now - since < LONGEST_HOLD_MS {
                set_timeout(move || look_again.notify(), Duration::from_millis(200));
                return Some(since);
            }
            shown.set(wanted);
            if settles {
                self.settling.set(true);
                set_timeout(move || _ = self.settling.try_set(false), Duration::from_millis(SETTLE_MS));
            }
            None
        });
    }

    /// A finger held still sends no further event.
    fn press(self) {
        self.touched_at.set_value(clock::device_now() + LONGEST_HOLD_MS);
    }

    fn touch(self) {
        self.touched_at.set_value(clock::device_now());
    }
}

#[component]
pub fn SteadyList(steady: Steady, class: &'static str, row: Callback<i64, AnyView>) -> AnyView {
    view! {
        <ul
            class=move || format!("{class}{}", if steady.settling.get() { " settling" } else { "" })
            on:pointerdown=move |_| steady.press()
            on:pointermove=move |_| steady.touch()
            on:pointerup=move |_| steady.touch()
        >
            <For each=move || steady.shown.get() key=|id| *id children=move |id| row.run(id) />
        </ul>
    }
    .served()
}
