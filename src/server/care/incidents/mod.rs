//! Mass-casualty incidents. One incident is one locked row, so races for a place or an answer
//! are settled as they are for a case.

mod messages;
mod party;
mod steps;
mod store;
mod views;

pub use party::Party;
pub use steps::{addressees, current, open, past, record, replace_link, step};
pub use store::{Stored, erase_expired, load};
