//! JSON Schema for the domain's types, which know nothing of OpenAPI.

use domain::code::Code;
use domain::patient::accepts::Accepts;
use domain::patient::form::Field;
use serde_json::Value;
use utoipa::openapi::schema::{ArrayBuilder, ObjectBuilder, SchemaType, Type};

fn text() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String)
}

pub fn code<T: Code>() -> ObjectBuilder {
    let meanings: Vec<_> =
        T::ALL.iter().map(|value| format!("`{}` {}", value.code(), value.label())).collect();
    text().enum_values(Some(T::ALL.iter().map(|value| value.code()))).description(Some(meanings.join(", ")))
}

pub fn code_or_null<T: Code>() -> ObjectBuilder {
    let values = T::ALL.iter().map(|value| value.code().into()).chain([Value::Null]);
    code::<T>().schema_type(SchemaType::from_iter([Type::String, Type::Null])).enum_values(Some(values))
}

pub fn codes<T: Code>() -> ArrayBuilder {
    ArrayBuilder::new().items(code::<T>())
}

pub fn form() -> ObjectBuilder {
    let description = "The crew's form. Every value is a string, and an empty one means unknown. \
                       Numbers may be in either width.";
    let form = ObjectBuilder::new().title(Some("Form")).description(Some(description));
    Field::ALL.iter().fold(form, |form, field| form.property(field.code(), form_field(*field)))
}

fn form_field(field: Field) -> ObjectBuilder {
    let (schema, explanation) = match field.accepts() {
        Accepts::Text { most_chars } => {
            (text().max_length(Some(most_chars)), format!("Up to {most_chars} characters."))
        }
        Accepts::Whole { least, most } => {
            (text().pattern(Some(r"^\s*[0-9０-９]*\s*$")), format!("A whole number from {least} to {most}."))
        }
        Accepts::Tenths { most } => {
            (text(), format!("A number from 0 to {most}, with at most one decimal place."))
        }
        Accepts::OneOf(values) => (
            text().enum_values(Some(values.into_iter().chain([String::new()]))),
            "One of the listed values.".into(),
        ),
        Accepts::SomeOf(values) => {
            (text(), format!("Any of these, joined by commas: {}.", values.join(", ")))
        }
        Accepts::Other(explanation) => (text(), explanation.into()),
    };
    schema.title(Some(field.label())).description(Some(explanation)).examples([field.example()])
}
