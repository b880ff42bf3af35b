//! The one shape of a write, and all that it leaves behind: audit entries, queued messages and
//! changes for the hub.

mod app;
pub mod audit;
mod columns;
pub mod fiction;
pub mod fiction_run;
pub mod hub;
pub mod message;
pub mod queue;
pub mod reads;
pub mod sending;
mod write;

pub use app::{App, Kind, Shared};
pub use hub::Change;
pub use write::Write;
