//! A crew's screens, for a phone. They share one address, the QR code's; the part after `#` says
//! which is showing, so the back button works and the server needs to render only the form.

mod add_photos;
mod amend;
mod attention;
mod board;
mod call;
mod dispatched;
mod draft;
mod entered;
mod entry;
mod fields;
mod findings;
mod foot;
mod join;
mod keypad;
mod lookalike;
mod medicine_qr;
mod menu;
mod moment;
mod offers;
mod outbox;
mod outcomes;
mod own_case;
mod own_cases;
mod pairing;
mod patient_fields;
mod photo_picker;
mod photos;
mod progress;
mod questions;
mod review;
mod sending;
mod sent_photos;
mod sentence;
mod sharing;
mod steps;
mod story_line;
mod suggestion;
mod urgency_fields;
mod video;
mod wizard;

use super::availability::{self, AvailabilityBoard};
use super::loaded::refusal;
use crate::api::payloads::crew::Ambulance;
use crate::api::{ApiError, ErrorCode, crew};
use crate::browser::{clock, page, pwa};
use crate::ui::slim::Slim;
use domain::entry::Origin;
use domain::patient::form::{FieldError, Form};
use domain::patient::triage::Triage;
use domain::patient::{CheckedForm, SmsTo};
use domain::time::Timestamp;
use leptos::prelude::*;
use outbox::Outbox;

const PHONE_CHECK_MS: i64 = 2500;

#[derive(Clone, PartialEq)]
enum Screen {
    Entry,
    Review,
    Availability,
    /// By the case's key on this device.
    Case(String),
    Amend {
        key: String,
        only_vitals: bool,
    },
}

/// What every crew screen needs.
#[derive(Clone, Copy)]
struct Vehicle {
    token: StoredValue<String>,
    ambulance: StoredValue<Ambulance>,
    /// By the device's clock.
    now: ReadSignal<Timestamp>,
    screen: Memo<Screen>,
}

impl Vehicle {
    /// The form, checked and judged as the server will.
    fn entry(self, form: &Form, at: Timestamp) -> Result<CheckedForm, Vec<FieldError>> {
        let mut entry = CheckedForm::parse(form, Origin::crew(at))?;
        entry.patient.triage =
            self.ambulance.with_value(|ambulance| Triage::of(&entry.chart, &ambulance.protocol));
        Ok(entry)
    }

    fn show(self, next: Screen) {
        let fragment = match next {
            Screen::Entry => "entry".into(),
            Screen::Availability => "availability".into(),
            Screen::Review => "review".into(),
            Screen::Case(key) => format!("case-{key}"),
            Screen::Amend { key, only_vitals } => {
                format!("{}-{key}", if only_vitals { "vitals" } else { "amend" })
            }
        };
        // Going back from a case must not land on a form that has been sent.
        page::set_fragment(
            &fragment,
            matches!(self.screen.get_untracked(), Screen::Review | Screen::Amend { .. }),
        );
    }

    /// With a poor signal there is no refusal, and the server checks the number when it gets it.
    async fn phone_refusal(self, sms_to: &SmsTo) -> Option<ApiError> {
        let SmsTo::Number(number) = sms_to else { return None };
        let check = crew::check_phone(self.token.get_value(), number.clone());
        clock::within(PHONE_CHECK_MS, check).await.err().filter(|error| error.code == ErrorCode::Invalid)
    }
}

#[component]
pub fn CrewScreen(token: String, ambulance: Result<Ambulance, ApiError>) -> AnyView {
    match ambulance {
        Ok(ambulance) => view! { <Shell token=StoredValue::new(token) ambulance /> }.into_any(),
        Err(error) => refusal("患者を登録できません", error),
    }
}

#[component]
fn Shell(token: StoredValue<String>, ambulance: Ambulance) -> AnyView {
    let name = ambulance.crew.clone();
    let fragment = page::fragment();
    let screen = Memo::new(move |_| match fragment.get().split_once('-') {
        Some(("case", key)) => Screen::Case(key.into()),
        Some((kind @ ("amend" | "vitals"), key)) => {
            Screen::Amend { key: key.into(), only_vitals: kind == "vitals" }
        }
        _ if fragment.get() == "availability" => Screen::Availability,
        _ if fragment.get() == "review" => Screen::Review,
        _ => Screen::Entry,
    });
    Effect::new(pwa::install);
    Effect::new(|| leptos::task::spawn_local(draft::Draft::discard_expired()));
    let now = clock::ticking(ambulance.now, clock::device_now);
    let vehicle = Vehicle { token, ambulance: StoredValue::new(ambulance), now, screen };
    let outbox = Outbox::start(vehicle);

    let case = Memo::new(move |_| match screen.get() {
        Screen::Case(key) | Screen::Amend { key, .. } => Some(key),
        _ => None,
    });
    let is_availability = Memo::new(move |_| screen.get() == Screen::Availability);
    let content = move || match case.get() {
        _ if is_availability.get() => view! { <Hospitals vehicle /> }.into_any(),
        Some(key) => view! { <own_case::CasePage outbox key /> }.into_any(),
        None => view! { <wizard::Wizard vehicle outbox /> }.into_any(),
    };
    view! {
        <header class="masthead crew">
            <strong class="masthead-name">{name.name}</strong>
            <span>{format!("{}　{}", name.department, name.vehicle)}</span>
            <attention::Attention outbox />
        </header>
        <main class="page narrow">{content}</main>
    }
    .served()
}

#[component]
fn Hospitals(vehicle: Vehicle) -> AnyView {
    let watched =
        availability::watch(move || Box::pin(crate::api::availability::for_crew(vehicle.token.get_value())));
    view! {
        <a class="back" href="#entry">"← 患者情報の入力"</a>
        <h1>"病院の状況"</h1>
        <AvailabilityBoard watched />
    }
    .browser_only()
}
