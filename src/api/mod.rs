//! Server functions and their payloads. Each is `POST /api/v1/<endpoint>` with JSON both ways.
//! An installed phone can be a release behind, so payloads only ever gain optional fields.

pub mod account;
pub mod availability;
pub mod crew;
pub mod dispatch;
pub mod error;
pub mod hospital;
pub mod incident;

pub use error::{ApiError, ErrorCode, Result};
