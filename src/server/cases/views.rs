//! What each audience is given of a case. Every view checks its actor.

use super::{Case, store};
use crate::api::crew::{Board, CrewCase};
use crate::api::hospital::{CaseDetail, CaseRow, CaseView, DeskUpdate};
use crate::api::{ErrorCode, Result};
use crate::domain::case::Access;
use crate::domain::time::Timestamp;
use crate::server::auth::{CaseCrew, Staff};

impl Case {
    pub(super) fn access(&self, staff: &Staff, now: Timestamp) -> Result<Access> {
        self.recipient(staff.hospital()).ok_or_else(store::no_such_case)?;
        Ok(self.state.access(staff.hospital(), now)?)
    }

    pub(super) fn row(&self, staff: &Staff, now: Timestamp) -> Result<CaseRow> {
        let access = self.access(staff, now)?;
        let own = self.recipient(staff.hospital()).ok_or_else(store::no_such_case)?;
        Ok(CaseRow {
            number: self.number,
            version: self.version,
            registered_at: self.state.registered_at,
            status: self.state.status(),
            findings: self.content.patient.findings.clone(),
            latest_vitals: self.content.patient.vitals.last().cloned(),
            crew: self.crew.clone(),
            photo_count: self.photos_for(access).len(),
            ours: access == Access::Holder,
            answer: own.answer,
            reason: own.reason,
        })
    }

    pub fn update_for(&self, staff: &Staff, now: Timestamp) -> DeskUpdate {
        let gone = DeskUpdate::Gone { number: self.number, version: self.version };
        self.row(staff, now).map_or(gone, |row| DeskUpdate::Case(Box::new(row)))
    }

    pub(super) fn view(&self, staff: &Staff, now: Timestamp) -> Result<CaseView> {
        let access = self.access(staff, now)?;
        let photos = self.photos_for(access);
        let detail = CaseDetail {
            row: self.row(staff, now)?,
            place: self.content.place.clone(),
            vitals: self.content.patient.vitals.clone(),
            recipients: self.recipients.clone(),
            held_photos: self.photos.len() - photos.len(),
            photos,
        };
        Ok(match access {
            Access::Candidate => CaseView::Candidate { detail },
            Access::Holder => CaseView::Holder { detail, identity: self.content.patient.identity.clone() },
        })
    }

    fn photos_for(&self, access: Access) -> Vec<String> {
        let visible = self.photos.iter().filter(|photo| !photo.held || access == Access::Holder);
        visible.map(|photo| photo.id.clone()).collect()
    }

    pub fn for_crew(&self, crew: &CaseCrew) -> Result<CrewCase> {
        if crew.case() != self.number {
            return Err(ErrorCode::Forbidden.into());
        }
        Ok(CrewCase {
            board: self.board(),
            patient: self.content.patient.clone(),
            photos: self.photos.clone(),
        })
    }

    pub(super) fn board(&self) -> Board {
        Board {
            number: self.number,
            version: self.version,
            registered_at: self.state.registered_at,
            status: self.state.status(),
            holder: self.state.holder,
            recipients: self.recipients.clone(),
        }
    }
}
