//! Hanso's rules, for browser and server alike. No Leptos, SQL, clock or I/O.
//!
//! This crate is internal to Hanso, and any release may change it.

pub mod case;
pub mod code;
pub mod entry;
pub mod eta;
pub mod incident;
pub mod jahis;
pub mod number;
pub mod patient;
pub mod phone;
pub mod place;
pub mod reading;
pub mod report;
pub mod rules;
pub mod sms;
pub mod time;

/// Property tests run from a fixed seed, so a failure repeats on every machine. `scripts/fuzz` overrides it.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(119),
        failure_persistence: None,
        ..Default::default()
    }
}
