//! What the server functions send and receive. An installed phone can be a release behind, so a payload
//! only ever gains optional keys.

pub mod account;
pub mod availability;
pub mod crew;
pub mod dispatch;
pub mod hospital;
pub mod incident;
pub mod json;
