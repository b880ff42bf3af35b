//! The SMS and mail providers.

mod attempt;
mod configured;
mod gateway;
mod mail;
mod twilio;

pub use attempt::{Outcome, Outgoing};
pub use configured::{SenderFlags, Senders};
