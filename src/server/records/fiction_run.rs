//! What the demo's living region remembers.

use domain::place::Position;
use domain::time::Timestamp;
use std::collections::HashMap;

/// From one press of the button until it stops. Only the server that took the press has it.
pub struct Run {
    pub ends_at: Timestamp,
    pub registered: usize,
    pub next_patient_at: Timestamp,
    pub trips: Vec<Trip>,
    /// By case and hospital.
    pub waits: HashMap<(i64, i64), Wait>,
}

/// A fictional crew with its patient.
pub struct Trip {
    pub crew: i64,
    pub secret: String,
    pub scene: Position,
    pub leg: Leg,
    pub next_at: Timestamp,
    pub registered_at: Timestamp,
    pub widened_at: Timestamp,
    /// The hospitals that it will not ring again.
    pub tried: Vec<i64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Leg {
    Seeking,
    Ringing(i64),
    Loading,
    DrivingSince(Timestamp),
    Arrived,
    Over,
}

/// A fictional hospital making up its mind.
pub struct Wait {
    pub until: Timestamp,
    pub has_consulted: bool,
}
