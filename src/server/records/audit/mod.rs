//! The audit trail.

mod chain;
mod entry;

pub use chain::{append, begin, verify};
pub use entry::{Action, Batch, Entry, Who};
