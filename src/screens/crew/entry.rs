//! The entry screen. It can be typed into before the WASM arrives.

use super::dispatched::Dispatched;
use super::fields::{Choose, ErrorSummary, FORM, declarations, move_on};
use super::outcomes::Outcomes;
use super::own_cases::OwnCases;
use super::pairing::Pairing;
use super::patient_fields::{Notification, PatientFields};
use super::photo_picker::{Countdown, PhotoPicker};
use super::suggestion::{Suggestion, SuggestionLines};
use super::wizard::Flow;
use crate::browser::page;
use domain::patient::form::Field;
use leptos::prelude::*;

#[component]
pub fn EntryForm(flow: Flow) -> AnyView {
    let Flow { vehicle, errors, .. } = flow;
    let hydrated = page::is_hydrated();
    let form = Signal::derive(move || flow.draft.with(|draft| draft.form.clone()));
    let suggestion = Suggestion::of(vehicle, form);
    let on_input = move |event| {
        flow.read_input();
        move_on(&event, &form.get_untracked());
    };
    // With a critical patient there is nothing more to type.
    let on_declare = move |_| {
        if !form.get_untracked().get(Field::Declared).is_empty() {
            flow.review();
        }
    };
    let (scene, has_incident) = (
        format!("/c/{}/scene", vehicle.token.get_value()),
        vehicle.ambulance.with_value(|ambulance| ambulance.has_incident),
    );
    let privacy =
        format!("/privacy?region={}", vehicle.ambulance.with_value(|ambulance| ambulance.region_id));
    view! {
        <a class="button unsent" href=scene.clone() hidden=!has_incident data-keep-now=has_incident>
            "多数傷病者事案が発生しています"
        </a>
        <Dispatched flow />
        <ErrorSummary errors />
        // With no submit button, Enter does nothing: it may only be ending an IME conversion.
        <form id=FORM class="stack" method="post" autocomplete="off" on:input=on_input>
            <section class="card declared" on:change=on_declare>
                <Choose field=Field::Declared errors options=declarations() />
                <p class="hint">
                    "CPA・重篤は、入力せずに登録できます。ほかの患者も、分からない項目は空欄で構いません。"
                </p>
            </section>
            // Below the critical buttons, which must not move when these arrive.
            <OwnCases outbox=flow.outbox />
            <PatientFields vehicle errors form suggestion />
            <PhotoPicker photos=flow.photos />
            <Notification vehicle errors />
        </form>
        <Pairing vehicle />
        <Outcomes vehicle />
        <footer class="links">
            <a href=scene.clone()>"多数傷病者の登録"</a>
            <a href="#availability">"病院の状況"</a>
            <a href=privacy>"プライバシーポリシー"</a>
        </footer>
        <div class="action-bar">
            <SuggestionLines suggestion />
            <Countdown flow />
            <button
                class="button primary"
                disabled=move || !hydrated.get() || flow.busy.get()
                on:click=move |_| flow.review()
            >
                {move || if hydrated.get() { "次へ" } else { "準備中…" }}
            </button>
        </div>
    }
    .into_any()
}
