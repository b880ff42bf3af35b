//! Importing hospitals, crews and phone numbers from files as people really save them.
//!
//! `platform::spreadsheet` turns bytes into cells, `headings` finds the columns, `rows` reads and merges the rows,
//! and `plan` compares them with the database. Only the last step needs one.

mod headings;
pub mod plan;
mod reading;
mod rows;
#[cfg(test)]
mod tests;

pub use headings::{Answers, Heading, Subject, UNDECIDED};
pub use reading::read;
pub use rows::{Reading, Row};
