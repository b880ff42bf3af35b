//! What each audience is given of a case. Every view checks its actor.

use super::{Asked, Case};
use crate::api::crew::{Board, CrewCase, Recipient};
use crate::api::hospital::{CaseDetail, CaseRow, CaseView, DeskUpdate};
use crate::api::{ErrorCode, Result};
use crate::domain::case::Access;
use crate::domain::selection::Candidate;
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
        let mut findings = self.content.patient.findings.clone();
        self.hide_name(access, [&mut findings.complaint, &mut findings.history]);
        Ok(CaseRow {
            number: self.number,
            version: self.version,
            registered_at: self.state.registered_at,
            status: self.state.status(),
            findings,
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
            urgency: self.content.patient.triage.level(),
            urgency_label: self.content.patient.triage.label(),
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
        let mut detail = CaseDetail {
            row: self.row(staff, now)?,
            place: self.content.place.clone(),
            vitals: self.content.patient.vitals.clone(),
            triage: self.content.patient.triage.clone(),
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
        self.hide_name(access, detail.details.iter_mut().map(|(_, text)| text));
        self.hide_name(
            access,
            detail.amendments.iter_mut().flat_map(|change| [&mut change.before, &mut change.after]),
        );
        self.hide_name(access, detail.questions.iter_mut().filter_map(|question| question.reply.as_mut()));
        Ok(match access {
            Access::Candidate => CaseView::Candidate { detail },
            Access::Holder => CaseView::Holder { detail, identity: self.content.patient.identity.clone() },
        })
    }

    fn hide_name<'a>(&self, access: Access, texts: impl IntoIterator<Item = &'a mut String>) {
        if access == Access::Candidate {
            texts.into_iter().for_each(|text| self.content.patient.identity.hide_in(text));
        }
    }

    fn photos_for(&self, access: Access) -> Vec<String> {
        let visible = self.photos.iter().filter(|photo| !photo.held || access == Access::Holder);
        visible.map(|photo| photo.id.clone()).collect()
    }

    pub async fn for_crew(&self, app: &App, crew: &CaseCrew) -> Result<CrewCase> {
        if crew.case() != self.number {
            return Err(ErrorCode::Forbidden.into());
        }
        let log = &self.content.log;
        let (board, category) = self.board(app).await?;
        Ok(CrewCase {
            board,
            category,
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

    /// Ranked as of this moment, and the category that it was ranked for.
    pub(super) async fn board(&self, app: &App) -> Result<(Board, String)> {
        let ranking = self.rank(app, &mut *app.db.read().await?, &self.recipients).await?;
        let recipient = |candidate: &Candidate| {
            let caveat = candidate.listing.as_ref().map(|listing| listing.caveat.clone()).unwrap_or_default();
            Ok(Recipient { why: candidate.reason(), caveat, ..self.asked(candidate.id)?.shown() })
        };
        let board = Board {
            number: self.number,
            version: self.version,
            status: self.state.status(),
            state: self.state,
            recipients: ranking.candidates.iter().map(recipient).collect::<Result<_>>()?,
            unwatched: self.hospitals().filter(|hospital| !app.hub.has_screen(*hospital)).collect(),
            standard: ranking.standard,
        };
        Ok((board, ranking.category))
    }
}
