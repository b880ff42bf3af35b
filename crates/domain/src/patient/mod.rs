//! What a crew reports of a patient, and how it is read from the form.

pub mod accepts;
pub mod amendment;
pub mod birth;
pub mod call_report;
pub mod chart;
pub mod details;
pub mod dictation;
pub mod fact;
pub mod form;
pub mod keypad;
pub mod latest;
pub mod names;
pub mod observe;
pub mod photo;
pub mod quick_questions;
mod record;
pub mod story;
pub mod triage;
pub mod video;
pub mod vitals;

pub use record::{CheckedForm, Declared, Facts, Findings, Identity, Patient, Sex, SmsTo};
