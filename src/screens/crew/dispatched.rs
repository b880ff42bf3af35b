//! Receiving the 119 call that the crew was sent to, without mixing it with another patient.

use super::fields::FORM;
use super::pairing::storage_key;
use super::wizard::Flow;
use crate::api::payloads::crew::Assignment;
use crate::api::{ErrorCode, crew};
use crate::browser::storage::Store;
use crate::browser::{alarm, clock, form, page};
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::patient::Sex;
use domain::patient::form::{Field, Form};
use leptos::prelude::*;
use leptos::task::spawn_local;

const ASK_EVERY_MS: f64 = 3000.0;
/// The last call that this phone registered. The server learns of it only once there is a signal.
pub const LAST_REGISTERED: &str = "hanso.last-call";

/// For a call about the patient in the form. It replaces what a call put in, and never what the crew typed.
fn accept(flow: Flow, call: &Form) {
    let draft = flow.draft.get_untracked();
    let is_revision = draft.form.get(Field::Assignment) == call.get(Field::Assignment);
    let mut changes = Form::from([(Field::Assignment, call.get(Field::Assignment))]);
    for field in [Field::Address, Field::EstimatedAge, Field::Sex, Field::Complaint] {
        let (typed, before, now) = (draft.form.get(field), draft.call.get(field), call.get(field));
        let is_news = match is_revision {
            true => now != before,
            false => !now.is_empty() && (typed.is_empty() || now != Sex::Unknown.code()),
        };
        if is_news && (typed.is_empty() || typed == before) {
            changes.set(field, now);
        }
    }
    form::fill(FORM, &changes, true);
    flow.draft.update(|draft| draft.call = call.clone());
    flow.read_form();
}

#[component]
pub fn Dispatched(flow: Flow) -> AnyView {
    let (vehicle, latest) = (flow.vehicle, RwSignal::new(None::<Assignment>));
    let (is_asking, is_recalled) = (RwSignal::new(false), RwSignal::new(false));
    let call_form = move || latest.get().map(|call| call.form);
    let is_in_form = Memo::new(move |_| {
        let held = flow.draft.with(|draft| draft.form.get(Field::Assignment).to_owned());
        call_form().is_some_and(|call| call.get(Field::Assignment) == held)
    });
    // The same call, revised now or while its draft was put away.
    Effect::new(move || {
        let revised = call_form().filter(|call| flow.draft.with_untracked(|draft| draft.call != *call));
        if is_in_form.get()
            && let Some(call) = revised
        {
            untrack(|| accept(flow, &call));
        }
    });
    let hear = move |call: Option<Assignment>| {
        let call = call.filter(|call| Some(call.id) != Store::Device.get(LAST_REGISTERED));
        let Some(earlier) = latest.try_get_untracked().filter(|earlier| *earlier != call) else { return };
        is_recalled.set(call.is_none());
        // An answer must not go to a call that the crew has not read.
        if earlier.map(|earlier| earlier.id) != call.as_ref().map(|call| call.id) {
            is_asking.set(false);
        }
        if let Some(call) = &call {
            if !untrack(|| flow.is_in_use()) {
                accept(flow, &call.form);
            }
            alarm::chime();
        }
        latest.set(call);
    };
    Effect::new(move || {
        spawn_local(async move {
            while !latest.is_disposed() {
                if let Some(secret) = Store::Device.get(&storage_key(vehicle)) {
                    match clock::in_time(crew::next_assignment(vehicle.token.get_value(), secret)).await {
                        Ok(call) => hear(call),
                        Err(error) if error.code == ErrorCode::Forbidden => {
                            Store::Device.remove(&storage_key(vehicle))
                        }
                        Err(_) => {}
                    }
                }
                page::pause(ASK_EVERY_MS).await;
            }
        });
    });

    let take = move || {
        is_asking.set(false);
        if let Some(call) = untrack(call_form) {
            accept(flow, &call);
        }
    };
    let take_as_another = move || {
        flow.start_another();
        take();
    };
    let ask = move |_| if untrack(|| flow.is_in_use()) { is_asking.set(true) } else { take() };
    let notice = move |call: Assignment| {
        let level = call.level.map_or("未判定", Code::label);
        let (address, complaint) = (call.form.get(Field::Address), call.form.get(Field::Complaint));
        let text = format!("{} の119番通報（{level}）：{address}　{complaint}", call.at.clock());
        view! {
            <div class="notice" role="status">
                <p>{text}</p>
                <button
                    class="button"
                    hidden=move || is_in_form.get()
                    disabled=move || flow.photos.is_preparing()
                    on:click=ask
                >
                    "通報内容を反映"
                </button>
            </div>
        }
    };
    let question = move || {
        is_asking.get().then(|| {
            view! {
                <Dialog title="入力中の傷病者と同じ人ですか" on_close=move || is_asking.set(false)>
                    <p>"別の傷病者なら、入力中の内容と写真は取り置き、空の入力に通報内容を入れます。"</p>
                    <Button label="別の傷病者" primary=true on_press=take_as_another />
                    <Button label="同じ傷病者" on_press=take />
                    <Button label="戻る" on_press=move || is_asking.set(false) />
                </Dialog>
            }
        })
    };
    view! {
        {move || latest.get().map(notice)}
        {question}
        <p class="notice problem" role="status" hidden=move || !is_recalled.get()>
            "先ほどの指令は、取り消されたか終了しました。入力内容が目の前の患者のものか確かめてください。"
        </p>
    }
    .served()
}
