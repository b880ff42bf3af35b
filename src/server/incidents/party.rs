//! Who takes part in an incident, and how much of it each is shown.

use super::Stored;
use crate::api::crew::Hotline;
use crate::api::incident::{IncidentView, TallyLine};
use crate::api::{ErrorCode, Result};
use crate::domain::code::Code;
use crate::domain::incident::{By, Casualty, Colour, Participant, Severity};
use crate::server::audit::Who;
use crate::server::auth::{Commander, Crew, Dispatcher, Staff, Visitor};
use crate::server::{App, token};

pub enum Party {
    Dispatcher(Dispatcher),
    Hospital(Staff),
    /// With the hash of the phone's own secret.
    Phone(Crew, String),
    Commander(Commander),
}

impl Party {
    pub async fn signed_in(app: &App, visitor: &Visitor) -> Result<Party> {
        match Staff::of(app, visitor).await {
            Err(error) if error.code == ErrorCode::Forbidden => {
                Dispatcher::of(app, visitor).await.map(Party::Dispatcher)
            }
            staff => staff.map(Party::Hospital),
        }
    }

    pub async fn phone(app: &App, qr_token: &str, secret: &str) -> Result<Party> {
        Ok(Party::Phone(Crew::from_token(app, qr_token).await?, token::hash(token::from_client(secret)?)))
    }

    /// `None` for the commander, who only reads.
    pub(super) fn by(&self) -> Option<By<'_>> {
        match self {
            Party::Dispatcher(_) => Some(By::Dispatcher),
            Party::Hospital(staff) => Some(By::Hospital(staff.hospital())),
            Party::Phone(crew, device) => Some(By::Crew { id: crew.id(), name: crew.name(), device }),
            Party::Commander(_) => None,
        }
    }

    pub(super) fn who(&self) -> Who {
        match self {
            Party::Dispatcher(dispatcher) => dispatcher.who().clone(),
            Party::Hospital(staff) => staff.who().clone(),
            Party::Phone(crew, _) => crew.who(),
            Party::Commander(commander) => commander.who(),
        }
    }
}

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
