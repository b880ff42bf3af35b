//! 話して入力: the box, and the writing of what the domain reads in it.

use super::draft::Draft;
use super::fields::FORM;
use super::wizard::Flow;
use crate::browser::{clock, form};
use crate::ui::slim::Slim;
use domain::patient::form::Field;
use leptos::prelude::*;
use std::time::Duration;

pub const SENTENCE: &str = "sentence";
const PAUSE: Duration = Duration::from_millis(250);

/// Brings the form into line with the sentence, if that has changed.
pub fn hear(flow: Flow) {
    let Some(draft) = flow.draft.try_get_untracked() else { return };
    let Draft { sentence, mut dictation, form: mut entered, call, .. } = draft;
    if sentence == dictation.sentence {
        return;
    }
    // The crew has seen the patient, so its word replaces the 119 caller's.
    for field in [Field::EstimatedAge, Field::Sex] {
        if entered.get(field) == call.get(field) {
            entered.set(field, "");
        }
    }
    let changes = flow.vehicle.ambulance.with_value(|ambulance| {
        dictation.hear(&sentence, &entered, &ambulance.protocol.protocol, clock::server_now())
    });
    form::fill(FORM, &changes, true);
    flow.draft.update(|draft| draft.dictation = dictation);
    flow.read_input();
}

#[component]
pub fn SentenceBox(flow: Flow) -> AnyView {
    let sentence = Memo::new(move |_| flow.draft.with(|draft| draft.sentence.clone()));
    let is_composing = RwSignal::new(false);
    Effect::new(move || {
        // Read, not only tracked: a memo that has never been read follows nothing.
        sentence.with(|_| ());
        if !is_composing.get()
            && let Ok(timer) = set_timeout_with_handle(move || hear(flow), PAUSE)
        {
            on_cleanup(move || timer.clear());
        }
    });
    Effect::new(move || flow.draft.with(|draft| form::mark(FORM, &draft.dictation.marks(&draft.form))));
    let news = move || {
        flow.draft.with(|draft| {
            let marks = draft.dictation.marks(&draft.form);
            let is_counted =
                |field: Field| !matches!(field, Field::Event | Field::OnsetDay | Field::Diastolic);
            let has_rest = marks.iter().any(|(field, _)| *field == Field::Event);
            match (marks.iter().filter(|(field, _)| is_counted(*field)).count(), has_rest) {
                (0, false) => "キーボードのマイクで話せます（氏名は除く）".to_owned(),
                (0, true) => "そのまま経過に入れました".to_owned(),
                (count, false) => format!("{count}項目を読み取りました"),
                (count, true) => format!("{count}項目を読み取り、残りは経過に入れました"),
            }
        })
    };
    view! {
        <div class="sentence">
            <label for=SENTENCE>"話して入力"</label>
            <textarea
                id=SENTENCE
                name=SENTENCE
                rows="3"
                placeholder="例　79歳男性、30分前から胸痛、血圧158の92、脈104"
                on:compositionstart=move |_| is_composing.set(true)
                on:compositionend=move |_| is_composing.set(false)
            />
            <p aria-live="polite">{news}</p>
        </div>
    }
    .served()
}
