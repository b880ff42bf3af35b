//! How much of an incident each party is shown.

use super::{Party, Stored};
use crate::api::payloads::crew::Hotline;
use crate::api::payloads::incident::{IncidentView, TallyLine};
use crate::api::{ErrorCode, Result};
use domain::code::Code;
use domain::incident::{Casualty, Colour, Participant, Severity};

impl Stored {
    pub fn view(&self, party: &Party) -> Result<IncidentView> {
        let incident = &self.incident;
        let (takes_part, only) = match party {
            Party::Dispatcher(dispatcher) => (dispatcher.region() == self.region, None),
            Party::Phone(crew, _) => (crew.region() == self.region, None),
            Party::Commander(commander) => (commander.incident() == self.id, None),
            Party::Hospital(staff) => (incident.hospital(staff.hospital()).is_some(), Some(staff.hospital())),
        };
        if !takes_part {
            return Err(ErrorCode::NotFound.into());
        }
        let line = |hospital: &Participant| TallyLine {
            hospital: Hotline { id: hospital.id, name: hospital.name.clone(), phone: hospital.phone.clone() },
            has_acknowledged: hospital.acknowledged == incident.bulletins.len(),
            severe: incident.places(hospital, Severity::Severe),
            lesser: incident.places(hospital, Severity::Lesser),
        };
        let count = |colour: &Colour| {
            let of_colour = || incident.standing().filter(|casualty| casualty.colour() == *colour);
            (of_colour().count(), of_colour().filter(|casualty| casualty.placement.is_none()).count())
        };
        let own = incident.standing().filter(|casualty| party.by().is_some_and(|by| casualty.concerns(by)));
        let casualties: Vec<Casualty> =
            own.map(|casualty| Casualty { device: String::new(), ..casualty.clone() }).collect();
        let mut repeated_tags = if casualties.is_empty() { Vec::new() } else { incident.repeated_tags() };
        repeated_tags.retain(|tag| casualties.iter().any(|casualty| casualty.tag == *tag));
        Ok(IncidentView {
            id: self.id,
            version: self.version,
            is_drill: incident.is_drill,
            is_closed: incident.closed_at.is_some(),
            situation: incident.situation.clone(),
            bulletins: incident.bulletins.clone(),
            poll: incident.polls.len(),
            tally: incident
                .hospitals
                .iter()
                .filter(|hospital| only.is_none_or(|id| id == hospital.id))
                .map(line)
                .collect(),
            crews: incident.crews.iter().map(|(_, name)| name.clone()).collect(),
            counts: Colour::ALL.iter().map(count).collect(),
            casualties,
            repeated_tags,
        })
    }
}
