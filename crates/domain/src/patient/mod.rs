//! What a crew reports of a patient, and how it is read from the form.

pub mod accepts;
pub mod amendment;
pub mod birth;
pub mod details;
pub mod form;
pub mod keypad;
pub mod photo;
mod record;
pub mod triage;
pub mod vitals;

pub use record::{Declared, Entry, Facts, Findings, Identity, Patient, Sex, SmsTo};
