//! The form's fields, tied to their errors.

use crate::browser::{form, page};
use crate::ui::field::{Choices, Keyboard, TextField};
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::patient::form::{Field, FieldError, Form};
use domain::patient::{Declared, details, keypad};
use leptos::prelude::*;

pub const FORM: &str = "patient-form";
const SUMMARY: &str = "error-summary";

#[derive(Clone, Copy, Default)]
pub struct Errors(RwSignal<Vec<FieldError>>);

impl Errors {
    pub fn show(self, errors: Vec<FieldError>) {
        if !errors.is_empty() {
            page::focus(SUMMARY);
        }
        self.0.set(errors);
    }

    pub fn of(self, field: Field) -> Signal<Option<String>> {
        Signal::derive(move || {
            self.0
                .with(|all| all.iter().find(|error| error.field == field).map(|error| error.message.clone()))
        })
    }
}

#[component]
pub fn ErrorSummary(errors: Errors) -> AnyView {
    let link = |FieldError { field, message }| {
        let go = move |event: leptos::ev::MouseEvent| {
            event.prevent_default();
            page::focus(field.code());
        };
        view! { <li><a href=format!("#{}", field.code()) on:click=go>{message}</a></li> }
    };
    view! {
        <div id=SUMMARY class="notice problem" role="alert" tabindex="-1" hidden=move || errors.0.with(Vec::is_empty)>
            <h2>"入力内容を確認してください"</h2>
            <ul>{move || errors.0.get().into_iter().map(link).collect_view()}</ul>
        </div>
    }
    .served()
}

#[component]
pub fn Text(
    field: Field,
    errors: Errors,
    #[prop(optional)] label: Option<&'static str>,
    #[prop(optional)] keyboard: Keyboard,
    #[prop(optional, into)] hint: String,
) -> AnyView {
    view! {
        <TextField
            name=field.code()
            label=label.unwrap_or(field.label())
            error=errors.of(field)
            keyboard
            hint
        />
    }
    .into_any()
}

#[component]
pub fn Choose(
    field: Field,
    errors: Errors,
    options: Vec<(String, String)>,
    #[prop(optional)] ticked: Vec<String>,
    #[prop(optional)] many: bool,
) -> AnyView {
    view! { <Choices name=field.code() label=field.label() error=errors.of(field) options ticked many /> }
        .into_any()
}

/// A field whose choices are the words that it stores.
#[component]
pub fn Chips(field: Field, errors: Errors, #[prop(optional)] single: bool) -> AnyView {
    let words = details::choices(field).iter().map(|word| (word.to_string(), word.to_string()));
    // A radio button cannot be unticked.
    let options = words.chain(single.then(|| (String::new(), "不明".into()))).collect();
    view! { <Choose field errors options many=!single /> }.into_any()
}

pub fn declarations() -> Vec<(String, String)> {
    Declared::choices().into_iter().chain([(String::new(), "該当しない".into())]).collect()
}

/// Moves the cursor on after a number that is certainly finished.
pub fn move_on(event: &leptos::ev::Event, form: &Form) {
    let typed_into = form::just_typed_into(event).and_then(|name| Field::from_code(&name));
    if let Some(next) = typed_into.and_then(|field| keypad::next_after(field, form)) {
        form::move_to(next.code());
    }
}
