//! Inputs with a label and an error. They hold their own value: see `browser::form`.

use super::slim::Slim;
use leptos::prelude::*;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Keyboard {
    #[default]
    Text,
    Lines,
    Digits,
    Phone,
}

#[component]
pub fn FieldProblem(name: &'static str, error: Signal<Option<String>>) -> AnyView {
    view! { <p class="field-error" id=format!("{name}-error")>{error}</p> }.served()
}

#[component]
pub fn TextField(
    name: &'static str,
    label: &'static str,
    error: Signal<Option<String>>,
    keyboard: Keyboard,
    /// A unit or a few words, after the label.
    hint: String,
) -> AnyView {
    let invalid = move || error.with(Option::is_some).then_some("true");
    let described_by = format!("{name}-error");
    // Never type="number", which drops full-width digits.
    let mode = match keyboard {
        Keyboard::Text | Keyboard::Lines => "text",
        Keyboard::Digits => "numeric",
        Keyboard::Phone => "tel",
    };
    let input = if keyboard == Keyboard::Lines {
        view! { <textarea id=name name=name rows="2" aria-invalid=invalid aria-describedby=described_by /> }
            .into_any()
    } else {
        view! {
            <input id=name name=name inputmode=mode aria-invalid=invalid aria-describedby=described_by />
        }
        .into_any()
    };
    view! {
        <div class="field">
            <label for=name>{label} <span class="hint">{hint}</span></label>
            {input}
            <FieldProblem name error />
        </div>
    }
    .into_any()
}

/// Radio buttons, or with `many` check boxes, drawn as large buttons.
#[component]
pub fn Choices(
    name: &'static str,
    label: &'static str,
    error: Signal<Option<String>>,
    /// Value and label.
    options: Vec<(String, String)>,
    ticked: Vec<String>,
    many: bool,
) -> AnyView {
    let options = options.into_iter().map(|(value, label)| {
        let checked = ticked.contains(&value);
        view! {
            <label class="choice">
                <input type=if many { "checkbox" } else { "radio" } name=name value=value checked=checked />
                <span>{label}</span>
            </label>
        }
    });
    view! {
        <fieldset class="field" id=name aria-describedby=format!("{name}-error")>
            <legend>{label}</legend>
            <div class="choices">{options.collect_view()}</div>
            <FieldProblem name error />
        </fieldset>
    }
    .into_any()
}
