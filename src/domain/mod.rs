//! Pure rules for browser and server. No Leptos, SQL, clock or I/O.

pub mod alert;
pub mod amendment;
pub mod birth;
pub mod case;
pub mod case_number;
pub mod code;
pub mod details;
pub mod exchange;
pub mod form;
pub mod incident;
pub mod keypad;
pub mod number;
#[cfg(feature = "ssr")]
pub mod outcome;
pub mod patient;
pub mod phone;
pub mod photo;
pub mod place;
#[cfg(feature = "ssr")]
pub mod report;
pub mod selection;
pub mod sms;
pub mod standard;
pub mod time;
pub mod triage;
pub mod urgency;
pub mod vitals;

/// Property tests run from a fixed seed, so a failure repeats on every machine. `scripts/fuzz` overrides it.
#[cfg(test)]
pub fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(119),
        failure_persistence: None,
        ..Default::default()
    }
}
