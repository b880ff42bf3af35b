//! A region's protocols and transport standard.

pub mod protocols;
pub mod standards;
mod versions;

pub use versions::{Decision, Phase, Version, body, decide, find, in_effect, versions};
