//! The only user of web-sys. Call these from effects and event handlers, which never run on the server.

pub mod alarm;
pub mod clock;
pub mod cursor;
pub mod form;
pub mod idle;
mod ios;
mod js;
pub mod keys;
pub mod live;
pub mod medicine_qr;
pub mod page;
pub mod passkey;
pub mod photo;
mod photo_store;
pub mod position;
pub mod pwa;
mod shrink;
#[cfg(feature = "hydrate")]
pub mod start;
pub mod storage;
mod stream;
pub mod taps;
pub mod video;
