//! Values read from a field of free text, each beside its words, for the crew to put in their fields.

use super::fields::FORM;
use crate::browser::form;
use domain::code::Code;
use domain::patient::form::{Field, Form};
use domain::patient::vitals::{Rhythm, Scale};
use domain::patient::{Sex, observe};
use leptos::prelude::*;

#[component]
pub fn Heard(source: Field, form: Signal<Form>) -> AnyView {
    let text = Memo::new(move |_| form.with(|form| form.get(source).to_owned()));
    let values = Memo::new(move |_| match text.get().as_str() {
        "" => Vec::new(),
        text => observe::fields_in(text),
    });
    let line = move |(field, value, words): (Field, String, String)| {
        let shown = match field {
            Field::Sex => Sex::from_code(&value).map(Code::label),
            Field::Rhythm => Rhythm::from_code(&value).map(Code::label),
            _ => None,
        };
        let state = if form.with(|form| is_open(form, field)) { "" } else { "（欄は入力済み）" };
        let text = format!("「{words}」→ {} {}{state}", field.label(), shown.unwrap_or(value.as_str()));
        view! { <li>{text}</li> }
    };
    let wanted = move || form.with(|form| changes(form, values.get()));
    let fill = move |_| {
        form::fill(FORM, &untrack(wanted), true);
        form::announce_input(FORM);
    };
    // The button stays once pressed, so that nothing else comes under the finger.
    view! {
        <div class="notice heard" hidden=move || values.with(Vec::is_empty)>
            <ul>{move || values.get().into_iter().map(line).collect_view()}</ul>
            <button type="button" class="button" disabled=move || wanted() == Form::default() on:click=fill>
                "欄に入れる"
            </button>
        </div>
    }
    .into_any()
}

/// Empty, and not answered by another field.
fn is_open(form: &Form, field: Field) -> bool {
    form.get(field).is_empty() && (field != Field::EstimatedAge || form.get(Field::BirthYear).is_empty())
}

fn changes(form: &Form, values: Vec<(Field, String, String)>) -> Form {
    let mut changes = Form::default();
    for (field, value, _) in values.into_iter().filter(|(field, ..)| is_open(form, *field)) {
        changes.set(field, value);
    }
    // The form shows one scale at a time.
    for (field, other, scale) in [(Field::Gcs, Field::Jcs, Scale::Gcs), (Field::Jcs, Field::Gcs, Scale::Jcs)]
    {
        if changes.mentions(field) && form.get(other).is_empty() {
            changes.set(Field::Scale, scale.code());
        }
    }
    changes
}
