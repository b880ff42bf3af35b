//! The DOM is the form's only state. Nothing binds a value to an input, so neither hydration nor
//! an update can erase typing or disturb an IME.

use crate::domain::form::Form;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./form.js")]
extern "C" {
    #[wasm_bindgen(js_name = readForm)]
    fn read_form(id: &str) -> String;

    #[wasm_bindgen(js_name = fillForm)]
    fn fill_form(id: &str, json: &str, overwrite: bool);

    #[wasm_bindgen(js_name = justTypedInto)]
    pub fn just_typed_into(event: &web_sys::Event) -> Option<String>;

    #[wasm_bindgen(js_name = resetForm)]
    pub fn reset(id: &str);

    #[wasm_bindgen(js_name = moveTo)]
    pub fn move_to(id: &str);
}

pub fn read(id: &str) -> Form {
    serde_json::from_str(&read_form(id)).unwrap_or_default()
}

/// Writes `form` into the inputs. Without `overwrite`, only into those that the user has not touched.
pub fn fill(id: &str, form: &Form, overwrite: bool) {
    fill_form(id, &serde_json::to_string(form).unwrap_or_default(), overwrite);
}

/// For forms other than the patient's, by input name.
pub type Fields = std::collections::BTreeMap<String, String>;

pub fn read_fields(id: &str) -> Fields {
    serde_json::from_str(&read_form(id)).unwrap_or_default()
}

pub fn fill_fields(id: &str, fields: &[(&str, &str)]) {
    let fields: std::collections::BTreeMap<_, _> = fields.iter().copied().collect();
    fill_form(id, &serde_json::to_string(&fields).unwrap_or_default(), true);
}
