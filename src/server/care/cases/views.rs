//! What each audience is given of a case. Every view checks its actor.

use super::store::StoredCase;
use super::surroundings;
use crate::api::payloads::crew::{Board, CrewCase, Hotline, RecipientView};
use crate::api::payloads::hospital::{CaseDetail, CaseRow, CaseView, DeskUpdate};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{CaseCrew, Staff};
use crate::server::records::App;
use domain::case::{Access, Answer, Ranking, Recipient, Standing};
use domain::patient::form::Field;
use domain::patient::latest::Latest;
use domain::patient::video::is_video;
use domain::rules::selection::Candidate;
use domain::time::Timestamp;

impl StoredCase {
    pub(super) fn row(&self, staff: &Staff, now: Timestamp) -> Result<CaseRow> {
        let access = self.case.access(staff.hospital(), now)?;
        let own = self.case.recipient(staff.hospital())?;
        let log = &self.case.content.log;
        let patient = &self.case.content.patient;
        let latest = Latest::of(&patient.vitals);
        let mut findings = patient.findings.clone();
        let chart = &self.case.content.chart;
        let mut daily_activity = chart.text(Field::DailyActivity).to_owned();
        // A list is in view of passers-by, so even the holder's has no name.
        self.hide_name(
            Access::Candidate,
            [&mut findings.complaint, &mut findings.history, &mut daily_activity],
        );
        Ok(CaseRow {
            number: self.case.number,
            version: self.case.version,
            registered_at: self.case.state.registered_at,
            status: self.case.state.status(),
            findings,
            measured_at: latest.as_ref().map(|latest| latest.measured_at).unwrap_or_default(),
            latest_vitals: latest.map(|latest| latest.values),
            flags: patient.triage.flags.clone(),
            onset_at: patient.triage.onset_at,
            category: log.category.clone(),
            is_usual_hospital: chart.text(Field::UsualHospital) == own.name,
            daily_activity,
            crew: self.crew.clone(),
            photo_count: self.media_for(access).filter(|id| !is_video(id)).count(),
            ours: access == Access::Holder,
            standing: self.case.standing(own),
            answer: own.answer,
            reason: own.reason,
            consulting_since: self.case.consulting_since(own.hospital),
            is_consult_overdue: self.case.is_consult_overdue(own.hospital, now),
            instruction: self.case.instruction(own.hospital).into(),
            is_alerted: own.alerted_at.is_some(),
            agreed_with_us: self.case.state.agreed.map(|agreed| agreed == staff.hospital()),
            ending: self.case.state.ending,
            progress: log.progress,
            is_critical: self.case.is_critical(),
            eta: self.case.eta_for(own.hospital, self.track),
            urgency: patient.triage.level(),
            urgency_label: patient.triage.label(),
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
        let gone = DeskUpdate::Gone { number: self.case.number, version: self.case.version };
        self.row(staff, now).map_or(gone, |row| DeskUpdate::Case(Box::new(row)))
    }

    pub(super) fn view(&self, staff: &Staff, now: Timestamp) -> Result<CaseView> {
        let access = self.case.access(staff.hospital(), now)?;
        let (videos, photos): (Vec<String>, Vec<String>) =
            self.media_for(access).partition(|id| is_video(id));
        let all_videos = self.photos.iter().filter(|photo| is_video(&photo.id)).count();
        let (log, hospital) = (&self.case.content.log, staff.hospital());
        let amendments =
            log.amendments.iter().filter(|amendment| !amendment.is_identity || access == Access::Holder);
        let mut detail = CaseDetail {
            row: self.row(staff, now)?,
            place: self.case.content.place.clone(),
            vitals: self.case.content.patient.vitals.clone(),
            triage: self.case.content.patient.triage.clone(),
            details: self.case.content.patient.details.clone(),
            amendments: amendments.cloned().collect(),
            questions: self.case.questions_for(hospital),
            notes: log.notes.iter().filter(|note| note.hospital == hospital).cloned().collect(),
            recipients: self.case.recipients.iter().map(|to| self.shown(to)).collect(),
            held_photos: self.photos.len() - all_videos - photos.len(),
            photos,
            held_videos: all_videos - videos.len(),
            videos,
        };
        let texts = (detail.details.iter_mut().map(|(_, text)| text))
            .chain(detail.amendments.iter_mut().flat_map(|change| [&mut change.before, &mut change.after]))
            .chain(detail.questions.iter_mut().filter_map(|question| question.reply.as_mut()))
            .chain([&mut detail.triage.category]);
        self.hide_name(access, texts);
        Ok(match access {
            Access::Candidate => CaseView::Candidate { detail },
            Access::Holder => {
                detail.row.findings = self.case.content.patient.findings.clone();
                CaseView::Holder { detail, identity: self.case.content.patient.identity.clone() }
            }
        })
    }

    fn hide_name<'a>(&self, access: Access, texts: impl IntoIterator<Item = &'a mut String>) {
        if access == Access::Candidate {
            let names = self.case.content.chart.names();
            texts.into_iter().for_each(|text| names.hide_in(text));
        }
    }

    /// The ids of photos and videos.
    fn media_for(&self, access: Access) -> impl Iterator<Item = String> {
        let visible = self.photos.iter().filter(move |photo| !photo.held || access == Access::Holder);
        visible.map(|photo| photo.id.clone())
    }

    pub async fn for_crew(&self, app: &App, crew: &CaseCrew) -> Result<CrewCase> {
        if crew.case() != self.case.number {
            return Err(ErrorCode::Forbidden.into());
        }
        let log = &self.case.content.log;
        let (board, ranking) = self.board(app).await?;
        Ok(CrewCase {
            board,
            category: ranking.categories.first().cloned().unwrap_or_default(),
            categories: ranking.categories,
            guidance: ranking.guidance,
            contact_at: Some(self.case.contact_at()),
            patient: self.case.content.patient.clone(),
            form: self.case.content.form.clone(),
            photos: self.photos.iter().filter(|photo| !is_video(&photo.id)).cloned().collect(),
            videos: self.photos.iter().filter(|photo| is_video(&photo.id)).cloned().collect(),
            progress: log.progress,
            eta: self.case.eta(self.track),
            calls: log.calls.clone(),
            changes: log.amendments.iter().map(|change| (change.label.clone(), change.at)).collect(),
            questions: log.questions.clone(),
            alarm: log.alarm.clone(),
            lapses_at: self.case.lapses_at(),
        })
    }

    /// Ranked as of this moment.
    pub(super) async fn board(&self, app: &App) -> Result<(Board, Ranking)> {
        let recipients = &self.case.recipients;
        let around = surroundings::read(app, &mut *app.db.read().await?, self.region, &[recipients]).await?;
        let ranking = self.case.rank(&around, recipients);
        let recipient = |candidate: &Candidate| {
            let caveat = candidate.listing.as_ref().map(|listing| listing.caveat.clone()).unwrap_or_default();
            // The holder knows the name, and the link in an SMS must not show it.
            let mut instruction = self.case.instruction(candidate.id).to_owned();
            if !instruction.is_empty() {
                self.hide_name(Access::Candidate, [&mut instruction]);
            }
            Ok(RecipientView {
                instruction,
                eta: self.case.eta_from_scene(candidate.id),
                why: candidate.reason(),
                shortfall: candidate.shortfall(),
                caveat,
                is_unreachable: candidate.is_unreachable,
                ..self.shown(self.case.recipient(candidate.id)?)
            })
        };
        let board = Board {
            number: self.case.number,
            version: self.case.version,
            status: self.case.state.status(),
            state: self.case.state,
            recipients: ranking.candidates.iter().map(recipient).collect::<Result<_>>()?,
            unwatched: self.hospitals().filter(|hospital| !app.hub.has_screen(*hospital)).collect(),
            widens_at: self.case.widens_at(),
            can_widen: self.case.can_widen(),
            standard: around.title(),
        };
        Ok((board, ranking))
    }

    pub(super) fn shown(&self, to: &Recipient) -> RecipientView {
        let standing = self.case.standing(to);
        RecipientView {
            hospital: Hotline { id: to.hospital, name: to.name.clone(), phone: to.hotline.clone() },
            standing,
            // A released screen knows no standing, and must not offer one that has gone back on its 受入可.
            answer: to
                .answer
                .map(|answer| if standing == Some(Standing::Withdrew) { Answer::Unable } else { answer }),
            reason: to.reason,
            answered_at: to.answered_at,
            seen_at: to.seen_at,
            alerted_at: to.alerted_at,
            consulting_since: self.case.consulting_since(to.hospital),
            instruction: String::new(),
            eta: None,
            dismissed: to.dismissed_at.is_some(),
            is_alerted: to.alerted_at.is_some(),
            is_unreachable: false,
            why: String::new(),
            shortfall: String::new(),
            caveat: String::new(),
        }
    }
}
