//! What administrators keep: regions, areas, hospitals, crews, users and their phone numbers.

pub mod areas;
pub mod columns;
pub mod import;
pub mod phones;
pub mod qr_tokens;
mod record;
pub mod registers;
mod store;
mod upkeep;
pub mod users;

pub use record::{Problems, Record, Values};
pub use upkeep::{create, find, half_a_position, list, put, restore, retire, save};
