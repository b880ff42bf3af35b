//! The only user of web-sys. Where a browser API is callbacks and buffers, a small JavaScript module
//! of the same name wraps it. Call these from effects and event handlers, which never run on the server.

pub mod alarm;
pub mod clock;
pub mod form;
pub mod idle;
pub mod live;
pub mod page;
pub mod passkey;
pub mod photo;
pub mod pwa;
#[cfg(feature = "hydrate")]
pub mod start;
pub mod storage;
