//! Closed sets of values, each with a stable code for storage and a Japanese label for screens.

pub trait Code: Copy + PartialEq + 'static {
    const ALL: &'static [Self];

    /// What is stored and sent. Never changes once released.
    fn code(self) -> &'static str;

    fn label(self) -> &'static str;

    fn from_code(code: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|value| value.code() == code)
    }

    /// Code and label of every value, for a group of choices.
    fn choices() -> Vec<(String, String)> {
        Self::ALL.iter().map(|value| (value.code().into(), value.label().into())).collect()
    }
}

/// Declares an enum that implements [`Code`] and is written in JSON as its code.
#[macro_export]
macro_rules! codes {
    ($(#[$doc:meta])* pub enum $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $code:literal, $label:literal;)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)+
        }

        impl $crate::code::Code for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn code(self) -> &'static str {
                match self { $(Self::$variant => $code,)+ }
            }

            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)+ }
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                to.serialize_str($crate::code::Code::code(*self))
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                let code = String::deserialize(from)?;
                $crate::code::Code::from_code(&code).ok_or_else(|| $crate::code::unknown(&code))
            }
        }
    };
}
pub use codes;

/// A phone can be a release behind its server, so it passes over a key that it does not know. The server
/// refuses one, since it would otherwise drop what someone entered.
pub const PASSES_OVER_UNKNOWN: bool = cfg!(target_arch = "wasm32");

/// For a reply's optional code. One from a later release reads as none.
pub fn if_known<'de, D: serde::Deserializer<'de>, T: Code>(from: D) -> Result<Option<T>, D::Error> {
    let code: Option<String> = serde::Deserialize::deserialize(from)?;
    Ok(code.and_then(|code| T::from_code(&code)))
}

/// Likewise for a list of codes, each with a text.
pub fn those_known<'de, D: serde::Deserializer<'de>, T: Code>(from: D) -> Result<Vec<(T, String)>, D::Error> {
    let all: Vec<(String, String)> = serde::Deserialize::deserialize(from)?;
    Ok(all.into_iter().filter_map(|(code, text)| Some((T::from_code(&code)?, text))).collect())
}

/// Quotes no more of the code than a key could be long.
pub fn unknown<E: serde::de::Error>(code: &str) -> E {
    E::custom(format!("unknown code `{code:.40}`"))
}
