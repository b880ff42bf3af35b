//! What a council decides: how urgent a patient is, and which hospital should take them.

pub mod availability;
pub mod routing;
pub mod scores;
pub mod selection;
pub mod standard;
pub mod urgency;
