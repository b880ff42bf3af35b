//! JSON Schema for the REST payloads, made from the same declarations as their serialisation.

use crate::api::ErrorCode;
use crate::domain::birth::AgeBand;
use crate::domain::case::{Answer, Ending, Reason, Status};
use crate::domain::code::Code;
use crate::domain::form::{Field, Form};
use crate::domain::outcome::{Disposition, Severity, Treatment};
use crate::domain::patient::Sex;
use crate::domain::urgency::Level;
use serde_json::{Map, Value, json};

pub trait Schema {
    const IS_REQUIRED: bool = true;

    fn schema() -> Value;
}

/// Declares a payload. Each field's doc comment becomes its description.
macro_rules! payload {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[doc = $doc:literal])* pub $field:ident: $type:ty,)+ }) => {
        $(#[$meta])*
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name { $($(#[doc = $doc])* pub $field: $type,)+ }

        impl Schema for $name {
            fn schema() -> serde_json::Value {
                let fields = [$((stringify!($field), concat!($($doc),*), <$type>::schema(), <$type>::IS_REQUIRED),)+];
                $crate::server::connections::schema::object(stringify!($name), &fields)
            }
        }
    };
}
pub(super) use payload;

/// Each field is a name, a description, a schema and whether it is required.
pub fn object(title: &str, fields: &[(&str, &str, Value, bool)]) -> Value {
    let property = |(name, description, schema, _): &(&str, &str, Value, bool)| {
        let mut schema = schema.clone();
        if !description.is_empty() {
            schema["description"] = description.trim().into();
        }
        (name.to_string(), schema)
    };
    let required: Vec<_> = fields.iter().filter(|field| field.3).map(|field| field.0).collect();
    json!({
        "title": title, "type": "object",
        "properties": fields.iter().map(property).collect::<Map<_, _>>(),
        "required": required
    })
}

macro_rules! schemas {
    ($($type:ty => $schema:expr,)+) => {
        $(impl Schema for $type {
            fn schema() -> Value {
                $schema
            }
        })+
    };
}

fn one_of<T: Code>() -> Value {
    json!({ "type": "string", "enum": T::ALL.iter().map(|value| value.code()).collect::<Vec<_>>() })
}

fn form() -> Value {
    let fields: Vec<_> =
        Field::ALL.iter().map(|field| (field.code(), field.label(), String::schema(), false)).collect();
    object("Form", &fields)
}

schemas! {
    String => json!({ "type": "string" }),
    i64 => json!({ "type": "integer" }),
    u32 => json!({ "type": "integer", "minimum": 0 }),
    f64 => json!({ "type": "number" }),
    Form => form(),
    AgeBand => one_of::<Self>(),
    Answer => one_of::<Self>(),
    Disposition => one_of::<Self>(),
    Ending => one_of::<Self>(),
    ErrorCode => one_of::<Self>(),
    Field => one_of::<Self>(),
    Level => one_of::<Self>(),
    Reason => one_of::<Self>(),
    Severity => one_of::<Self>(),
    Sex => one_of::<Self>(),
    Status => one_of::<Self>(),
    Treatment => one_of::<Self>(),
}

impl<T: Schema> Schema for Option<T> {
    const IS_REQUIRED: bool = false;

    fn schema() -> Value {
        json!({ "anyOf": [T::schema(), { "type": "null" }] })
    }
}

impl<T: Schema> Schema for Vec<T> {
    fn schema() -> Value {
        json!({ "type": "array", "items": T::schema() })
    }
}
