//! What each audience is given of a case. Every view checks its actor.

use super::{Asked, Case};
use crate::api::crew::{Board, CrewCase};
use crate::api::hospital::{CaseDetail, CaseRow, CaseView, DeskUpdate};
use crate::api::{ErrorCode, Result};
use crate::domain::case::{Access, Answer};
use crate::domain::time::Timestamp;
use crate::server::App;
use crate::server::auth::{CaseCrew, Staff};

impl Case {
    pub(super) fn access(&self, staff: &Staff, now: Timestamp) -> Result<Access> {
        if self.asked(staff.hospital())?.dismissed_at.is_some() {
            return Err(
                ErrorCode::Conflict.saying("救急隊が搬送先を変更したため、この患者は表示できません。")
            );
        }
        Ok(self.state.access(staff.hospital(), now)?)
    }

    pub(super) fn row(&self, staff: &Staff, now: Timestamp) -> Result<CaseRow> {
        let access = self.access(staff, now)?;
        let own = self.asked(staff.hospital())?;
        let log = &self.content.log;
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
            agreed_with_us: self.state.agreed.map(|agreed| agreed == staff.hospital()),
            ending: self.state.ending,
            progress: log.progress,
            is_critical: self.is_critical(),
            amended_at: log
                .amendments
                .iter()
                .rfind(|amendment| !amendment.is_identity)
                .map(|amendment| amendment.at),
            alert: own.alert,
            is_seen: own.seen_at.is_some() && own.alert.is_none(),
        })
    }

    pub fn update_for(&self, staff: &Staff, now: Timestamp) -> DeskUpdate {
        let gone = DeskUpdate::Gone { number: self.number, version: self.version };
        self.row(staff, now).map_or(gone, |row| DeskUpdate::Case(Box::new(row)))
    }

    pub(super) fn view(&self, staff: &Staff, now: Timestamp) -> Result<CaseView> {
        let access = self.access(staff, now)?;
        let photos = self.photos_for(access);
        let (log, hospital) = (&self.content.log, staff.hospital());
        let amendments =
            log.amendments.iter().filter(|amendment| !amendment.is_identity || access == Access::Holder);
        let detail = CaseDetail {
            row: self.row(staff, now)?,
            place: self.content.place.clone(),
            vitals: self.content.patient.vitals.clone(),
            details: self.content.patient.details.clone(),
            amendments: amendments.cloned().collect(),
            questions: log
                .questions
                .iter()
                .filter(|question| question.hospital == hospital)
                .cloned()
                .collect(),
            notes: log.notes.iter().filter(|note| note.hospital == hospital).cloned().collect(),
            recipients: self.recipients.iter().map(Asked::shown).collect(),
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

    pub fn for_crew(&self, app: &App, crew: &CaseCrew) -> Result<CrewCase> {
        if crew.case() != self.number {
            return Err(ErrorCode::Forbidden.into());
        }
        let log = &self.content.log;
        Ok(CrewCase {
            board: self.board(app),
            patient: self.content.patient.clone(),
            form: self.content.form.clone(),
            photos: self.photos.clone(),
            progress: log.progress,
            calls: log.calls.clone(),
            questions: log.questions.clone(),
            alarm: log.alarm.clone(),
            lapses_at: self.lapses_at(),
        })
    }

    pub(super) fn board(&self, app: &App) -> Board {
        let mut recipients: Vec<&Asked> = self.recipients.iter().collect();
        recipients.sort_by_key(|asked| match asked.answer {
            _ if [self.state.holder, self.state.agreed].contains(&Some(asked.hospital_id)) => 0,
            _ if asked.dismissed_at.is_some() => 4,
            Some(Answer::Able) => 1,
            None => 2,
            Some(Answer::Unable) => 3,
        });
        Board {
            number: self.number,
            version: self.version,
            status: self.state.status(),
            state: self.state,
            recipients: recipients.into_iter().map(Asked::shown).collect(),
            unwatched: self.hospitals().filter(|hospital| !app.hub.has_screen(*hospital)).collect(),
        }
    }
}
