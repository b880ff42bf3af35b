//! Reads JSON in the browser with as little code as serde allows.
//!
//! With serde_json's own reader, every struct also gets code to read it from an array and to word each
//! error. That was a tenth of a crew's download, and no screen shows those words.

use leptos::server_fn::{Bytes, ContentType, Decodes, Encodes, Format, FormatType};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Expected, Unexpected, Visitor};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::fmt::{self, Display};

pub fn read<T: DeserializeOwned>(text: &str) -> Result<T, Unreadable> {
    T::deserialize(Node::Value(&parse(text.as_bytes())?))
}

#[inline(never)]
fn parse(bytes: &[u8]) -> Result<Value, Unreadable> {
    serde_json::from_slice(bytes).map_err(|_| Unreadable::Other)
}

/// Whether `text` is a variant that `T` lacks, as opposed to one that it has but cannot read.
pub fn is_unknown_variant<T: DeserializeOwned>(text: &str) -> bool {
    let tag = match parse(text.as_bytes()) {
        Ok(Value::String(tag)) => tag,
        Ok(Value::Object(tagged)) => tagged.into_iter().next().map(|(tag, _)| tag).unwrap_or_default(),
        _ => return false,
    };
    matches!(T::deserialize(Node::Key(&tag)), Err(Unreadable::Variant))
}

/// Plain JSON on the wire.
pub struct Encoding;

impl ContentType for Encoding {
    const CONTENT_TYPE: &'static str = "application/json";
}

impl FormatType for Encoding {
    const FORMAT_TYPE: Format = Format::Text;
}

impl<T: Serialize> Encodes<T> for Encoding {
    type Error = serde_json::Error;

    fn encode(output: &T) -> Result<Bytes, Self::Error> {
        serde_json::to_vec(output).map(Bytes::from)
    }
}

impl<T: DeserializeOwned> Decodes<T> for Encoding {
    type Error = Unreadable;

    fn decode(bytes: Bytes) -> Result<T, Unreadable> {
        T::deserialize(Node::Value(&parse(&bytes)?))
    }
}

/// For a value that Leptos writes into a page and reads back itself.
#[derive(Clone, Serialize)]
pub struct InPage<T>(pub T);

impl<'de, T: DeserializeOwned> Deserialize<'de> for InPage<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        T::deserialize(Node::Value(&Value::deserialize(from)?)).map(InPage).map_err(de::Error::custom)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unreadable {
    Variant,
    Other,
}

impl Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("unreadable JSON")
    }
}

impl std::error::Error for Unreadable {}

/// Each is overridden so that the compiler drops the words that it would have been given.
impl de::Error for Unreadable {
    fn custom<T: Display>(_: T) -> Self {
        Unreadable::Other
    }

    fn invalid_type(_: Unexpected, _: &dyn Expected) -> Self {
        Unreadable::Other
    }

    fn invalid_value(_: Unexpected, _: &dyn Expected) -> Self {
        Unreadable::Other
    }

    fn invalid_length(_: usize, _: &dyn Expected) -> Self {
        Unreadable::Other
    }

    fn unknown_variant(_: &str, _: &'static [&'static str]) -> Self {
        Unreadable::Variant
    }

    fn unknown_field(_: &str, _: &'static [&'static str]) -> Self {
        Unreadable::Other
    }

    fn missing_field(_: &'static str) -> Self {
        Unreadable::Other
    }

    fn duplicate_field(_: &'static str) -> Self {
        Unreadable::Other
    }
}

/// One type for keys and values, so that each visitor is compiled once.
#[derive(Clone, Copy)]
enum Node<'a> {
    Key(&'a str),
    Value(&'a Value),
}

impl<'a> Node<'a> {
    fn value(self) -> &'a Value {
        if let Node::Value(value) = self { value } else { &Value::Null }
    }

    fn text(self) -> Result<&'a str, Unreadable> {
        if let Node::Key(key) = self { Ok(key) } else { self.value().as_str().ok_or(Unreadable::Other) }
    }

    fn whole(self) -> Result<i64, Unreadable> {
        let whole = if let Node::Key(key) = self { key.parse().ok() } else { self.value().as_i64() };
        whole.ok_or(Unreadable::Other)
    }

    fn items(self) -> Result<Items<'a>, Unreadable> {
        Ok(Items(self.value().as_array().ok_or(Unreadable::Other)?.iter()))
    }

    fn members(self) -> Result<Members<'a>, Unreadable> {
        Ok(Members { rest: self.value().as_object().ok_or(Unreadable::Other)?.iter(), value: &Value::Null })
    }

    fn variant(self) -> Result<Variant<'a>, Unreadable> {
        match self.value().as_object().and_then(|tagged| tagged.iter().next()) {
            Some((tag, content)) => Ok(Variant { tag, content }),
            None => Ok(Variant { tag: self.text()?, content: &Value::Null }),
        }
    }
}

/// Methods of `Deserializer` that each call the one method of the visitor that their type needs.
macro_rules! visit {
    ($($($method:ident($($unused:ty),*))|+ => |$node:pat_param, $visitor:ident| $body:expr;)+) => {$($(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* $visitor: V) -> Result<V::Value, Unreadable> {
            let $node = self;
            $body
        }
    )+)+};
}

impl<'de> Deserializer<'de> for Node<'de> {
    type Error = Unreadable;

    visit! {
        deserialize_bool() => |node, to| to.visit_bool(node.value().as_bool().ok_or(Unreadable::Other)?);
        deserialize_i8() | deserialize_i16() | deserialize_i32() | deserialize_i64()
            | deserialize_u8() | deserialize_u16() | deserialize_u32() | deserialize_u64()
            => |node, to| to.visit_i64(node.whole()?);
        deserialize_f32() | deserialize_f64()
            => |node, to| to.visit_f64(node.value().as_f64().ok_or(Unreadable::Other)?);
        deserialize_char() | deserialize_str() | deserialize_string() | deserialize_identifier()
            => |node, to| to.visit_borrowed_str(node.text()?);
        deserialize_unit() | deserialize_unit_struct(&'static str) | deserialize_ignored_any()
            => |_, to| to.visit_unit();
        deserialize_option() => |node, to| match node {
            Node::Value(Value::Null) => to.visit_none(),
            _ => to.visit_some(node),
        };
        deserialize_newtype_struct(&'static str) => |node, to| to.visit_newtype_struct(node);
        deserialize_seq() | deserialize_tuple(usize) | deserialize_tuple_struct(&'static str, usize)
            | deserialize_bytes() | deserialize_byte_buf()
            => |node, to| to.visit_seq(node.items()?);
        deserialize_map() | deserialize_struct(&'static str, &'static [&'static str])
            => |node, to| to.visit_map(node.members()?);
        deserialize_enum(&'static str, &'static [&'static str]) => |node, to| to.visit_enum(node.variant()?);
        deserialize_any() => |node, to| match node {
            Node::Key(_) | Node::Value(Value::String(_)) => node.deserialize_str(to),
            Node::Value(Value::Null) => to.visit_unit(),
            Node::Value(Value::Bool(_)) => node.deserialize_bool(to),
            Node::Value(Value::Number(number)) if number.is_i64() => node.deserialize_i64(to),
            Node::Value(Value::Number(_)) => node.deserialize_f64(to),
            Node::Value(Value::Array(_)) => node.deserialize_seq(to),
            Node::Value(Value::Object(_)) => node.deserialize_map(to),
        };
    }
}

struct Items<'a>(std::slice::Iter<'a, Value>);

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Unreadable;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Unreadable> {
        self.0.next().map(|item| seed.deserialize(Node::Value(item))).transpose()
    }
}

struct Members<'a> {
    rest: serde_json::map::Iter<'a>,
    value: &'a Value,
}

impl<'a> Members<'a> {
    #[inline(never)]
    fn next_key(&mut self) -> Option<&'a str> {
        let (key, value) = self.rest.next()?;
        self.value = value;
        Some(key)
    }
}

impl<'de> de::MapAccess<'de> for Members<'de> {
    type Error = Unreadable;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Unreadable> {
        Members::next_key(self).map(|key| seed.deserialize(Node::Key(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Unreadable> {
        seed.deserialize(Node::Value(self.value))
    }
}

struct Variant<'a> {
    tag: &'a str,
    content: &'a Value,
}

impl<'de> de::EnumAccess<'de> for Variant<'de> {
    type Error = Unreadable;
    type Variant = Node<'de>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Node<'de>), Unreadable> {
        Ok((seed.deserialize(Node::Key(self.tag))?, Node::Value(self.content)))
    }
}

impl<'de> de::VariantAccess<'de> for Node<'de> {
    type Error = Unreadable;

    fn unit_variant(self) -> Result<(), Unreadable> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Unreadable> {
        seed.deserialize(self)
    }

    visit! {
        tuple_variant(usize) => |node, to| node.deserialize_seq(to);
        struct_variant(&'static [&'static str]) => |node, to| node.deserialize_map(to);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::payloads::hospital::DeskUpdate;
    use domain::case::exchange::CrewStep;
    use domain::rules::urgency::{Protocol, Stage};
    use std::collections::BTreeMap;

    #[track_caller]
    fn assert_agrees<T: DeserializeOwned + PartialEq + fmt::Debug>(texts: &[&str]) {
        for text in texts {
            assert_eq!(read::<T>(text).ok(), serde_json::from_str::<T>(text).ok(), "{text}");
        }
    }

    #[test]
    fn reads_and_refuses_what_serde_json_does() {
        assert_agrees::<Protocol>(&[Protocol::shipped_text(Stage::Field).unwrap(), "{}"]);
        assert_agrees::<CrewStep>(&[
            r#""arrive""#,
            r#"{"amend":{"form":{"pulse":"80"}}}"#,
            r#"{"redirect":{"holder":null,"later":[1]}}"#,
            r#"{"call":{"hospital":"1"}}"#,
            r#"{"reply":{"question":-1,"text":""}}"#,
            r#""call""#,
        ]);
        assert_agrees::<BTreeMap<i64, (f64, Option<bool>)>>(&[
            r#"{"7":[38.5,true],"8":[140,null]}"#,
            r#"{"a":[1,null]}"#,
            "{",
        ]);
        assert_agrees::<Value>(&[r#"[1,-2.5,"あ",null,{"a":false}]"#]);
    }

    #[test]
    fn tells_an_unknown_kind_of_update_from_a_known_one_that_cannot_be_read() {
        for data in [r#"{"weather":{"case":1}}"#, r#""weather""#] {
            assert!(is_unknown_variant::<DeskUpdate>(data), "{data}");
        }
        for data in [r#"{"muted":["weather"]}"#, r#"{"case":{}}"#, r#"{"gone":1}"#, r#""case""#, "{", ""] {
            assert!(!is_unknown_variant::<DeskUpdate>(data), "{data}");
        }
    }
}
