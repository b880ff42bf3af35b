//! Server functions and their payloads. Each is `POST /api/v1/<endpoint>` with JSON both ways.

pub mod account;
pub mod availability;
#[cfg(feature = "ssr")]
mod call;
pub mod crew;
pub mod dispatch;
pub mod error;
pub mod hospital;
pub mod incident;
pub mod payloads;
mod protocol;

pub use error::{ApiError, ErrorCode, Result};
