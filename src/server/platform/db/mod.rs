//! SQLite or PostgreSQL behind one SQL text, through sqlx's `Any` driver.

mod columns;
mod connect;
mod migrations;
mod query;

pub use columns::{Column, FromRow, ToColumn, get};
pub(crate) use columns::{code_columns, column, row};
pub use connect::Db;
pub use query::{Connection, placeholders, query, query_as, query_scalar, rows_in, values};
