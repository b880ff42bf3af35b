//! Everything that runs only on the server, from the top down. A layer uses only those below it, and
//! no module is in a circle: `tests/layers.rs` checks both.

pub mod ops;

mod web;

pub mod care;

pub mod auth;

pub mod records;

pub mod platform;

#[cfg(test)]
mod tests;
