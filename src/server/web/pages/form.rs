//! Plain forms: reading what was sent, and showing it again with its problems.

use crate::api::{ErrorCode, Result};
use crate::server::care::directory::Problems;
use crate::server::platform::{nul, token};
use axum::extract::Multipart;
use leptos::prelude::*;
use std::collections::BTreeMap;

pub type Fields = BTreeMap<String, String>;

pub fn field<'a>(fields: &'a Fields, name: &str) -> &'a str {
    fields.get(name).map_or("", String::as_str)
}

/// What was typed into a form, and what is wrong with it.
#[derive(Clone, Default)]
pub struct Filled {
    pub fields: Fields,
    pub problems: Problems,
}

impl Filled {
    pub fn new(fields: Fields) -> Filled {
        Filled { fields, problems: Vec::new() }
    }

    pub fn refused(fields: Fields, name: &'static str, problem: impl Into<String>) -> Filled {
        Filled { fields, problems: vec![(name, problem.into())] }
    }

    fn problem(&self, name: &str) -> Option<String> {
        self.problems.iter().find(|(field, _)| *field == name).map(|(_, problem)| problem.clone())
    }

    pub fn summary(&self) -> AnyView {
        let links = self
            .problems
            .iter()
            .map(|(name, problem)| view! { <li><a href=format!("#{name}")>{problem.clone()}</a></li> });
        let summary = view! {
            <div class="notice problem" role="alert" tabindex="-1" autofocus>
                <h2>"入力内容を確認してください"</h2>
                <ul>{links.collect_view()}</ul>
            </div>
        };
        (!self.problems.is_empty()).then_some(summary).into_any()
    }

    fn labelled(&self, name: &str, label: &str, hint: &str, control: AnyView) -> AnyView {
        let problem = self.problem(name);
        let control = control
            .attr("id", name.to_owned())
            .attr("name", name.to_owned())
            .attr("aria-describedby", format!("{name}-error"))
            .attr("aria-invalid", problem.is_some().then_some("true"));
        view! {
            <div class="field">
                <label for=name.to_owned()>{label.to_owned()} <span class="hint">{hint.to_owned()}</span></label>
                {control}
                <p class="field-error" id=format!("{name}-error")>{problem}</p>
            </div>
        }
        .into_any()
    }

    pub fn text(&self, name: &str, label: &str, hint: &str) -> AnyView {
        self.input(name, label, hint, "text", "off")
    }

    /// A password is never written back into the page.
    pub fn input(
        &self,
        name: &str,
        label: &str,
        hint: &str,
        kind: &'static str,
        autocomplete: &'static str,
    ) -> AnyView {
        let value = (kind != "password").then(|| field(&self.fields, name).to_owned());
        self.labelled(
            name,
            label,
            hint,
            view! { <input type=kind value=value autocomplete=autocomplete /> }.into_any(),
        )
    }

    pub fn lines(&self, name: &str, label: &str, hint: &str, rows: u8) -> AnyView {
        // Leptos does not escape a textarea's children.
        let text = field(&self.fields, name).replace('&', "&amp;").replace('<', "&lt;");
        self.labelled(name, label, hint, view! { <textarea rows=rows inner_html=text /> }.into_any())
    }

    pub fn select(&self, name: &str, label: &str, hint: &str, options: Vec<(String, String)>) -> AnyView {
        let options = options.into_iter().map(|(value, text)| {
            let selected = value == field(&self.fields, name);
            view! { <option value=value selected=selected>{text}</option> }
        });
        self.labelled(name, label, hint, view! { <select>{options.collect_view()}</select> }.into_any())
    }

    pub fn radios(&self, name: &'static str, label: &'static str, options: Vec<(String, String)>) -> AnyView {
        let options = options.into_iter().map(|(value, text)| {
            let checked = value == field(&self.fields, name);
            view! {
                <label class="choice">
                    <input type="radio" name=name value=value checked=checked /><span>{text}</span>
                </label>
            }
        });
        view! {
            <fieldset class="field" id=name aria-describedby=format!("{name}-error")>
                <legend>{label}</legend>
                <div class="choices">{options.collect_view()}</div>
                <p class="field-error" id=format!("{name}-error")>{self.problem(name)}</p>
            </fieldset>
        }
        .into_any()
    }

    pub fn checkbox(&self, name: &'static str, label: &'static str) -> AnyView {
        let checked = field(&self.fields, name) == "1";
        view! {
            <label class="checkbox">
                <input type="checkbox" id=name name=name value="1" checked=checked />{label}
            </label>
        }
        .into_any()
    }
}

/// `options` after one that stands for none of them.
pub fn or_none(none: &str, options: impl IntoIterator<Item = (String, String)>) -> Vec<(String, String)> {
    [(String::new(), none.into())].into_iter().chain(options).collect()
}

/// The same query with one value changed.
pub fn query_with(fields: &Fields, name: &str, value: impl ToString) -> String {
    let mut query = url::form_urlencoded::Serializer::new(String::new());
    query
        .extend_pairs(fields.iter().filter(|(other, _)| *other != name))
        .append_pair(name, &value.to_string());
    format!("?{}", query.finish())
}

/// The fields of a form, and its file: just chosen, or carried from the previous step.
pub async fn read_upload(mut multipart: Multipart) -> Result<(Fields, Vec<u8>)> {
    let (mut fields, mut file) = (Fields::new(), Vec::new());
    while let Some(part) = multipart.next_field().await.map_err(|_| ErrorCode::BadRequest)? {
        let name = nul::out_of_text(part.name().unwrap_or(""));
        let bytes = part.bytes().await.map_err(|_| ErrorCode::BadRequest)?;
        let text = || nul::out_of_text(&String::from_utf8_lossy(&bytes));
        match name.as_str() {
            "file" => file = bytes.into(),
            "carried" => file = token::decode(&text()).ok_or(ErrorCode::BadRequest)?,
            _ => _ = fields.insert(name, text()),
        }
    }
    // Zero bytes belong in a workbook or in UTF-16, so a spreadsheet is cleaned cell by cell instead.
    Ok((fields, nul::out_of_json(&file).unwrap_or(file)))
}
