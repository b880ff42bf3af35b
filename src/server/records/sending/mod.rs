//! Emptying the queue.

pub mod push;
pub mod webhook;
mod worker;

pub use worker::keep_sending;
