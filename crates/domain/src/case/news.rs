//! What a step leaves to be sent. The server words it and chooses the channels.

use super::{Alert, Answer, Ending};
use crate::time::Timestamp;

/// Each number is a hospital.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum News {
    // For the crew.
    Registered,
    Answered(i64, Answer),
    /// It has taken back its answer, to ask a doctor.
    Reconsidering(i64),
    Confirmed(i64),
    Withdrawn(i64),
    /// This hospital has confirmed, but the crew agreed with another.
    TwoDestinations(i64),
    /// Asks a quiet crew whether it is still at work.
    WillLapse(Timestamp),
    Lapsed,

    // For one hospital.
    Request(i64, Request),
    Alert {
        hospital: i64,
        alert: Alert,
        replaces_earlier: bool,
    },
    ConsultOverdue(i64),
    DoctorAsked {
        hospital: i64,
        user: i64,
    },
    /// It had confirmed or agreed, and may be preparing a bed.
    NotComing(i64),
    /// It had said 受入可, or agreed by telephone.
    Elsewhere(i64, Elsewhere),

    // What is still unsent would now mislead.
    /// Nobody but the destination has anything more to do.
    SearchOver,
    DestinationChanged,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Request {
    First,
    Widened,
    /// The patient is critical, and the hospital has not looked.
    Repeated,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Elsewhere {
    Confirmed,
    Withdrawn,
    Redirected,
    Ended(Ending),
}
