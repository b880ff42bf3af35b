//! One patient's transport. A [`Case`] leaves this module only as a view for one audience.

mod announce;
mod edit;
mod hospital_step;
mod open;
mod place;
mod register;
pub mod retention;
mod store;
mod views;

pub use edit::Edit;
pub use hospital_step::hospital_step;
pub use open::{may_see_photo, open_all_as_crew, open_as_hospital, open_board, open_desk};
pub use place::warm_up;
pub use register::{check_phone, register};
pub use store::load;

use crate::api::crew::{CrewName, PhotoChoice, Recipient};
use crate::domain::case::CaseState;
use crate::domain::case_number::CaseNumber;
use crate::domain::patient::Patient;
use crate::domain::place::Place;
use serde::{Deserialize, Serialize};

pub struct Case {
    number: CaseNumber,
    version: i64,
    crew: CrewName,
    region: i64,
    state: CaseState,
    content: Content,
    recipients: Vec<Recipient>,
    photos: Vec<PhotoChoice>,
}

/// The encrypted part of a case, stored as JSON. New fields need a default.
#[derive(Serialize, Deserialize)]
struct Content {
    patient: Patient,
    place: Option<Place>,
    /// Where the crew's SMS go.
    phone: Option<String>,
}

impl Case {
    pub fn number(&self) -> CaseNumber {
        self.number
    }

    pub fn hospitals(&self) -> impl Iterator<Item = i64> {
        self.recipients.iter().map(|recipient| recipient.hospital.id)
    }

    fn recipient(&self, hospital: i64) -> Option<&Recipient> {
        self.recipients.iter().find(|recipient| recipient.hospital.id == hospital)
    }
}
