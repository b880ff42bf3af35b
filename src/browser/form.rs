//! The DOM is the form's only state. Nothing binds a value to an input, so neither hydration nor
//! an update can erase typing or disturb an IME.

use crate::domain::form::Form;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./form.js")]
extern "C" {
    #[wasm_bindgen(js_name = readForm)]
    fn read_form(id: &str) -> String;

    #[wasm_bindgen(js_name = fillForm)]
    fn fill_form(id: &str, json: &str);
}

pub fn read(id: &str) -> Form {
    serde_json::from_str(&read_form(id)).unwrap_or_default()
}

/// Writes `form` into the inputs that the user has not touched.
pub fn fill(id: &str, form: &Form) {
    fill_form(id, &serde_json::to_string(form).unwrap_or_default());
}
