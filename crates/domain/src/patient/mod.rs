//! What a crew reports of a patient, and how it is read from the form.

pub mod accepts;
pub mod amendment;
pub mod birth;
pub mod chart;
pub mod details;
pub mod fact;
pub mod form;
pub mod keypad;
pub mod latest;
pub mod names;
pub mod observe;
pub mod photo;
mod record;
pub mod triage;
pub mod vitals;

pub use record::{CheckedForm, Declared, Facts, Findings, Identity, Patient, Sex, SmsTo};
