//! The DOM is the form's only state. Nothing binds a value to an input, so neither hydration nor
//! an update can erase typing or disturb an IME.

use super::{js, page};
use domain::code::Code;
use domain::patient::form::{Field, Form};
use leptos::prelude::document;
use std::collections::BTreeMap;
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlElement, HtmlFormElement, HtmlInputElement, InputEvent};

/// By input name. The ticked boxes of a group are joined by commas.
pub type Fields = BTreeMap<String, String>;

/// An input, a text area or a menu. The properties used here have one name on all three.
struct Input(HtmlInputElement);

impl Input {
    fn all_in(id: &str) -> Vec<Input> {
        let Ok(found) = document().query_selector_all(&format!("#{id} :is(input, textarea, select)[name]"))
        else {
            return Vec::new();
        };
        (0..found.length()).filter_map(|index| Some(Input(found.get(index)?.unchecked_into()))).collect()
    }

    /// Several sets of radio buttons can fill one field, as `field.set`.
    fn field(&self) -> String {
        self.0.name().split('.').next().unwrap_or("").into()
    }

    fn is_choice(&self) -> bool {
        matches!(self.0.type_().as_str(), "radio" | "checkbox")
    }

    fn is_touched(&self) -> bool {
        if self.is_choice() {
            self.0.checked() != self.0.default_checked()
        } else {
            !self.0.value().is_empty()
        }
    }

    fn set(&self, text: &str) {
        match self.is_choice() {
            true => self.0.set_checked(text.split(',').any(|ticked| ticked == self.0.value())),
            false => self.0.set_value(text),
        }
        if self.is_touched() && !self.0.value().is_empty() {
            page::unfold(&self.0);
        }
    }
}

pub fn read_fields(id: &str) -> Fields {
    let mut fields = Fields::new();
    for input in Input::all_in(id) {
        let (text, value) = (fields.entry(input.field()).or_default(), input.0.value());
        if !value.is_empty() && (!input.is_choice() || input.0.checked()) {
            *text = if text.is_empty() { value } else { format!("{text},{value}") };
        }
    }
    fields
}

pub fn read(id: &str) -> Form {
    let mut form = Form::default();
    for (name, text) in read_fields(id) {
        if let Some(field) = Field::from_code(&name) {
            form.set(field, text);
        }
    }
    form
}

fn fill_from<'a>(id: &str, overwrite: bool, text_of: &dyn Fn(&str) -> Option<&'a str>) {
    let inputs = Input::all_in(id);
    let is_kept = |input: &&Input| !overwrite && input.is_touched();
    let kept: Vec<String> = inputs.iter().filter(is_kept).map(|input| input.0.name()).collect();
    for input in inputs.iter().filter(|input| input.0.type_() != "hidden" && !kept.contains(&input.0.name()))
    {
        if let Some(text) = text_of(&input.field()) {
            input.set(text);
        }
    }
}

/// Writes `form` into the inputs. Without `overwrite`, only into those that the user has not touched.
pub fn fill(id: &str, form: &Form, overwrite: bool) {
    fill_from(id, overwrite, &|name| form.as_typed(Field::from_code(name)?));
}

pub fn fill_fields(id: &str, fields: &[(&str, &str)]) {
    fill_from(id, true, &|wanted| fields.iter().find(|(name, _)| *name == wanted).map(|(_, text)| *text));
}

/// Marks the inputs that hold these values, and no others, for the style sheet.
pub fn mark(id: &str, values: &[(Field, &str)]) {
    for input in Input::all_in(id) {
        let name = input.field();
        let is_marked = values
            .iter()
            .any(|(field, value)| field.code() == name && (!input.is_choice() || *value == input.0.value()));
        _ = input.0.toggle_attribute_with_force("data-heard", is_marked);
    }
}

/// Tells the form's listener of a change that the crew asked for but did not type.
pub fn announce_input(id: &str) {
    if let (Some(form), Ok(event)) = (document().get_element_by_id(id), Event::new("input")) {
        event.init_event_with_bubbles("input", true);
        _ = form.dispatch_event(&event);
    }
}

/// Whether files have been chosen and not yet taken.
pub fn has_files(id: &str) -> bool {
    let Ok(found) = document().query_selector_all(&format!("#{id} [type=file]")) else { return false };
    let mut inputs = (0..found.length()).filter_map(|index| found.get(index));
    inputs.any(|input| !input.unchecked_into::<HtmlInputElement>().value().is_empty())
}

/// The input's name, if a character was just typed at its end outside an IME.
pub fn just_typed_into(event: &Event) -> Option<String> {
    let typing = event.dyn_ref::<InputEvent>()?;
    let input: HtmlInputElement = event.target()?.dyn_into().ok()?;
    let is_at_end =
        js::get(&input, "selectionStart").as_f64() == Some(input.value().encode_utf16().count() as f64);
    (typing.input_type() == "insertText" && !typing.is_composing() && is_at_end).then(|| input.name())
}

/// At once, so that the next digit lands there and iOS keeps its keypad up.
pub fn move_to(id: &str) {
    _ = document().get_element_by_id(id).map(|input| input.unchecked_into::<HtmlElement>().focus());
}

pub fn reset(id: &str) {
    if let Some(form) =
        document().get_element_by_id(id).and_then(|form| form.dyn_into::<HtmlFormElement>().ok())
    {
        form.reset();
    }
}
