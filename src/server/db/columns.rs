//! How rows and domain values map to columns.

use crate::domain::alert::Alert;
use crate::domain::case::{Answer, Ending, Reason};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use crate::domain::time::Timestamp;
use crate::domain::urgency::Level;
use crate::server::auth::Role;
use crate::server::auth::api_token::Scope;
use crate::server::installation::Kind;
use crate::server::messages::{Channel, Purpose, State};
use crate::server::rules::Phase;
use sqlx::any::{AnyTypeInfo, AnyValueRef};
use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::{Any, Database, Decode, Encode, Type};

/// Declares a struct that is read from the columns named like its fields.
/// sqlx's own derive would compile sqlx and both drivers a second time.
macro_rules! row {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_visibility:vis $field:ident: $type:ty),+ $(,)?
    }) => {
        $(#[$meta])*
        $visibility struct $name {
            $($(#[$field_meta])* $field_visibility $field: $type,)+
        }

        impl sqlx::FromRow<'_, sqlx::any::AnyRow> for $name {
            fn from_row(row: &sqlx::any::AnyRow) -> sqlx::Result<Self> {
                Ok(Self { $($field: sqlx::Row::try_get(row, stringify!($field))?,)+ })
            }
        }
    };
}
pub(crate) use row;

macro_rules! column {
    ($type:ty as $stored:ty, $store:expr, $load:expr) => {
        impl Type<Any> for $type {
            fn type_info() -> AnyTypeInfo {
                <$stored as Type<Any>>::type_info()
            }

            fn compatible(found: &AnyTypeInfo) -> bool {
                <$stored as Type<Any>>::compatible(found)
            }
        }

        impl Encode<'_, Any> for $type {
            fn encode_by_ref(
                &self,
                to: &mut <Any as Database>::ArgumentBuffer,
            ) -> Result<IsNull, BoxDynError> {
                let store: fn(Self) -> $stored = $store;
                <$stored as Encode<Any>>::encode(store(*self), to)
            }
        }

        impl Decode<'_, Any> for $type {
            fn decode(value: AnyValueRef) -> Result<Self, BoxDynError> {
                let load: fn($stored) -> Option<Self> = $load;
                Ok(load(<$stored as Decode<Any>>::decode(value)?).ok_or("unknown code")?)
            }
        }
    };
}

macro_rules! code_columns {
    ($($type:ty),+) => {
        $(column!($type as String, |value| value.code().into(), |code| Self::from_code(&code));)+
    };
}

column!(Timestamp as i64, |time| time.0, |ms| Some(Timestamp(ms)));
column!(CaseNumber as i64, |number| number.0, |id| Some(CaseNumber(id)));
code_columns!(Alert, Answer, Ending, Kind, Level, Phase, Reason, Role, Scope, Channel, Purpose, State);
