//! A crew's screens, for a phone. They share one address, the QR code's; the part after `#` says
//! which is showing, so the back button works and the server needs to render only the form.

mod board;
mod draft;
mod entry;
mod fields;
mod outbox;
mod own_cases;
mod photo_picker;
mod photos;
mod review;
mod wizard;

use super::loaded::{loaded, refusal};
use crate::api::crew::{self, Ambulance};
use crate::browser::{clock, page};
use crate::domain::time::Timestamp;
use leptos::prelude::*;
use outbox::Outbox;

#[derive(Clone, PartialEq)]
enum Screen {
    Entry,
    Review,
    /// By the case's key on this device.
    Case(String),
}

/// What every crew screen needs.
#[derive(Clone, Copy)]
struct Cab {
    token: StoredValue<String>,
    ambulance: StoredValue<Ambulance>,
    /// By the device's clock.
    now: ReadSignal<Timestamp>,
    screen: Memo<Screen>,
}

impl Cab {
    fn show(self, next: Screen) {
        let fragment = match next {
            Screen::Entry => "entry".into(),
            Screen::Review => "review".into(),
            Screen::Case(key) => format!("case-{key}"),
        };
        // Going back from a registered case must not land on its review.
        page::set_fragment(&fragment, self.screen.get_untracked() == Screen::Review);
    }
}

#[component]
pub fn CrewScreen(token: String) -> AnyView {
    let token = StoredValue::new(token);
    loaded(
        move || crew::open_ambulance(token.get_value()),
        move |found| match found {
            Ok(ambulance) => view! { <Shell token ambulance /> }.into_any(),
            Err(error) => refusal("患者を登録できません", error),
        },
    )
}

#[component]
fn Shell(token: StoredValue<String>, ambulance: Ambulance) -> AnyView {
    let name = ambulance.crew.clone();
    let fragment = page::fragment();
    let screen = Memo::new(move |_| match fragment.get().as_str() {
        "review" => Screen::Review,
        other => other.strip_prefix("case-").map_or(Screen::Entry, |key| Screen::Case(key.into())),
    });
    let now = clock::ticking(ambulance.now, clock::device_now);
    let cab = Cab { token, ambulance: StoredValue::new(ambulance), now, screen };
    let outbox = Outbox::start(cab);

    let case = Memo::new(move |_| match screen.get() {
        Screen::Case(key) => Some(key),
        _ => None,
    });
    let content = move || match case.get() {
        Some(key) => view! { <board::CasePage cab outbox key /> }.into_any(),
        None => view! { <wizard::Wizard cab outbox /> }.into_any(),
    };
    view! {
        <header class="masthead crew">
            <strong class="masthead-name">{name.name}</strong>
            <span>{format!("{}　{}", name.department, name.vehicle)}</span>
        </header>
        <main class="page narrow">{content}</main>
    }
    .into_any()
}
