//! The hydrated screens, by who uses them.

mod availability;
pub mod crew;
pub mod enrol;
pub mod hospital;
pub mod loaded;
pub mod patient;
pub mod sign_in;
mod steady;
