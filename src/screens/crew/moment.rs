//! When something happened on this phone, in a form that outlasts a jump of its clock.

use crate::browser::clock;
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

/// A stored format.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Moment {
    /// By the device's clock.
    pub at: Timestamp,
    /// How far ahead the server's clock was then.
    pub offset: Option<i64>,
}

impl Moment {
    pub fn now() -> Moment {
        Moment { at: clock::device_now(), offset: clock::offset() }
    }

    pub fn age(self) -> i64 {
        clock::age(self.at, self.offset)
    }

    /// By the server's clock.
    pub fn time(self) -> Timestamp {
        clock::server_now() - self.age()
    }
}
