//! How values and rows map to columns. The domain's types cannot implement sqlx's traits, since
//! neither crate is ours to join to the other, so they implement these.

use crate::server::platform::nul;
use domain::time::Timestamp;
use sqlx::any::AnyRow;
use sqlx::{Any, ColumnIndex, Decode, Encode, Row, Type};

pub trait ToColumn {
    type Stored: for<'q> Encode<'q, Any> + Type<Any>;

    fn store(&self) -> Self::Stored;
}

pub trait Column: Sized {
    type Stored: for<'r> Decode<'r, Any> + Type<Any>;

    /// `None` for a value that this release does not know.
    fn load(stored: Self::Stored) -> Option<Self>;
}

pub trait FromRow: Sized {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self>;
}

pub fn get<T: Column>(row: &AnyRow, column: impl ColumnIndex<AnyRow>) -> sqlx::Result<T> {
    T::load(row.try_get(column)?).ok_or_else(|| sqlx::Error::Decode("unknown code".into()))
}

/// Declares a struct that is read from the columns named like its fields.
macro_rules! row {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_visibility:vis $field:ident: $type:ty),+ $(,)?
    }) => {
        $(#[$meta])*
        $visibility struct $name {
            $($(#[$field_meta])* $field_visibility $field: $type,)+
        }

        impl $crate::server::platform::db::FromRow for $name {
            fn from_row(row: &sqlx::any::AnyRow) -> sqlx::Result<Self> {
                Ok(Self { $($field: $crate::server::platform::db::get(row, stringify!($field))?,)+ })
            }
        }
    };
}
pub(crate) use row;

macro_rules! column {
    ($type:ty as $stored:ty, $store:expr, $load:expr) => {
        impl $crate::server::platform::db::ToColumn for $type {
            type Stored = $stored;

            fn store(&self) -> $stored {
                ($store as fn(&Self) -> $stored)(self)
            }
        }

        impl $crate::server::platform::db::Column for $type {
            type Stored = $stored;

            fn load(stored: $stored) -> Option<Self> {
                ($load as fn($stored) -> Option<Self>)(stored)
            }
        }
    };
}
pub(crate) use column;

/// Stores each of these enums as its code.
macro_rules! code_columns {
    ($($type:ty),+) => {$(
        $crate::server::platform::db::column!(
            $type as String,
            |value| domain::code::Code::code(*value).into(),
            |code| domain::code::Code::from_code(&code)
        );
    )+};
}
pub(crate) use code_columns;

column!(i64 as i64, Clone::clone, Some);
column!(f64 as f64, Clone::clone, Some);
column!(String as String, |text| nul::out_of_text(text), Some);
column!(Vec<u8> as Vec<u8>, Clone::clone, Some);
// SQLite has no boolean that the driver can read.
column!(bool as i64, |flag| i64::from(*flag), |number| Some(number != 0));
column!(Timestamp as i64, |time| time.0, |ms| Some(Timestamp(ms)));

impl ToColumn for str {
    type Stored = String;

    fn store(&self) -> String {
        nul::out_of_text(self)
    }
}

impl ToColumn for [u8] {
    type Stored = Vec<u8>;

    fn store(&self) -> Vec<u8> {
        self.into()
    }
}

impl<T: ToColumn + ?Sized> ToColumn for &T {
    type Stored = T::Stored;

    fn store(&self) -> T::Stored {
        T::store(self)
    }
}

impl<T: ToColumn> ToColumn for Option<T>
where
    Option<T::Stored>: for<'q> Encode<'q, Any>,
{
    type Stored = Option<T::Stored>;

    fn store(&self) -> Self::Stored {
        self.as_ref().map(T::store)
    }
}

impl<T: Column> Column for Option<T> {
    type Stored = Option<T::Stored>;

    fn load(stored: Self::Stored) -> Option<Self> {
        stored.map_or(Some(None), |stored| T::load(stored).map(Some))
    }
}

macro_rules! tuple_rows {
    ($(($($type:ident $index:tt),+))+) => {$(
        impl<$($type: Column),+> FromRow for ($($type,)+) {
            fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
                Ok(($(get::<$type>(row, $index)?,)+))
            }
        }
    )+};
}
tuple_rows!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));
