//! What any server needs. Knows nothing of ambulances.

pub mod cache;
pub mod clock;
pub mod db;
pub mod deadline;
mod fault;
pub mod health;
pub mod heavy;
pub mod keys;
pub mod limits;
pub mod logs;
pub mod metrics;
pub mod nul;
pub mod qr;
pub mod senders;
pub mod settings;
pub mod spreadsheet;
pub mod token;

pub use fault::fault;
