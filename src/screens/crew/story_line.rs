//! An input whose answer is a labelled line of the story. Either can be edited, and the other follows.

use super::fields::FORM;
use super::wizard::Flow;
use crate::browser::form;
use crate::ui::field::{Choices, Keyboard, TextField};
use crate::ui::slim::Slim;
use domain::patient::form::{Field, Form};
use domain::patient::story;
use leptos::prelude::*;

/// With no `answers`, it is typed.
pub fn story_line(flow: Flow, name: &'static str, label: &'static str, answers: &[&str]) -> AnyView {
    let answer = move || form::read_fields(FORM).get(name).map_or("", |text| text.trim()).to_owned();
    let write = move || {
        let story = story::with_line(form::read(FORM).get(Field::Event), label, &answer());
        form::fill(FORM, &Form::from([(Field::Event, story.as_str())]), true);
        flow.read_input();
    };
    let line = Memo::new(move |_| {
        flow.draft.with(|draft| story::line(draft.form.get(Field::Event), label).to_owned())
    });
    Effect::new(move |earlier: Option<()>| {
        let (line, held) = (line.get(), answer());
        if earlier.is_none() && !held.is_empty() {
            // It was answered before the WASM arrived.
            write();
        } else if line != held {
            form::fill_fields(FORM, &[(name, line.as_str())]);
        }
    });
    let error: Signal<Option<String>> = Signal::derive(|| None);
    let input = if answers.is_empty() {
        view! { <TextField name label error keyboard=Keyboard::Text hint=String::new() /> }.into_any()
    } else {
        let options = answers.iter().map(|word| (word.to_string(), word.to_string()));
        let options: Vec<(String, String)> = options.chain([(String::new(), "未確認".into())]).collect();
        view! { <Choices name label error options ticked=Vec::new() many=false /> }.into_any()
    };
    view! { <div on:input=move |_| write()>{input}</div> }.served()
}
