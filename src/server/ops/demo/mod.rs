//! Fills the practice environment.

pub mod history;
pub mod seed;
