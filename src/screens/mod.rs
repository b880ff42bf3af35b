//! The hydrated screens, by who uses them.

mod availability;
pub mod crew;
pub mod dispatch;
pub mod enrol;
pub mod hospital;
pub mod incident;
pub mod loaded;
pub mod patient;
pub mod scene;
pub mod sign_in;
mod sign_in_ending;
mod steady;
mod unreadable;
