//! Who takes part in an incident.

use crate::api::{ErrorCode, Result};
use crate::server::auth::{Commander, Crew, Dispatcher, Staff, Visitor};
use crate::server::platform::token;
use crate::server::records::App;
use crate::server::records::audit::Who;
use domain::incident::By;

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
