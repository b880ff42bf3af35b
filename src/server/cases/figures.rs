//! What a case gives to the reports.

use super::{Asked, Case, Edit};
use crate::api::Result;
use crate::domain::case::{Answer, CaseState, Ending, Reason};
use crate::domain::case_number::CaseNumber;
use crate::domain::exchange::{Call, CallResult};
use crate::domain::report::Figures;
use crate::domain::standard::Verdict;
use crate::domain::time::{SECOND, Timestamp};
use crate::domain::urgency::Level;
use crate::server::App;

/// Keeps what cannot be worked out later, since the standard and the hour will have changed.
pub async fn note_move(edit: &mut Edit, before: CaseState) -> Result<()> {
    let (app, after) = (edit.write.app.clone(), edit.case.state);
    if after.holder != before.holder {
        let log = &mut edit.case.content.log;
        log.confirmed_at = after.holder.map(|_| edit.write.now);
        // A hospital that confirms outright has answered too.
        log.first_answer_at = log.first_answer_at.or(log.confirmed_at);
    }
    if let Some(destination) = after.destination().filter(|id| Some(*id) != before.destination()) {
        let asked = std::slice::from_ref(edit.case.asked(destination)?);
        let chosen = edit.case.rank(&app, edit.write.db(), asked).await?.candidates.pop();
        edit.case.content.log.is_outside_standard = chosen.and_then(|chosen| match chosen.listing {
            Some(listing) => Some(listing.verdict == Verdict::Unavailable),
            None => chosen.is_unlisted.then_some(true),
        });
    }
    Ok(())
}

/// For a 119 call whose level was settled after the crew had registered the patient.
pub async fn revise_call_level(app: &App, number: CaseNumber, level: Option<Level>) -> Result<()> {
    let mut edit = Edit::begin(app, number).await?;
    edit.case.content.log.call_level = level;
    edit.commit_quietly().await.map(drop)
}

impl Case {
    /// The hospital that the patient was, or is being, taken to.
    pub(super) fn receiver(&self) -> Option<i64> {
        let went = matches!(self.state.ending, None | Some(Ending::HandedOver | Ending::Lapsed));
        self.state.destination().filter(|_| went)
    }

    pub(super) fn calls_made(&self) -> impl Iterator<Item = &Call> {
        self.content.log.calls.iter().filter(|call| call.result != Some(CallResult::NotMade))
    }

    /// `None` for one that was registered by mistake.
    pub(super) fn figures(&self) -> Option<Figures> {
        let (log, patient, registered_at) =
            (&self.content.log, &self.content.patient, self.state.registered_at);
        let seconds = |from: Timestamp, to: Option<Timestamp>| u32::try_from((to? - from) / SECOND).ok();
        let first_call = self.calls_made().map(|call| call.at).min();
        let first_answer = log.first_answer_at;
        let left_at = log.progress.left_scene_at;
        (self.state.ending != Some(Ending::Mistake)).then(|| Figures {
            area: self.area,
            crew: self.crew.id,
            hospital: self.receiver(),
            age_band: None,
            sex: None,
            category: log.category.clone(),
            urgency: patient.triage.level(),
            call: log.call_level,
            advice: log.advice_level,
            verified: self.outcome().map(|recorded| recorded.outcome.verification()),
            first_answer: seconds(registered_at, first_answer),
            confirmation: seconds(registered_at, log.confirmed_at),
            on_scene: seconds(self.content.entered_at, left_at),
            calls: self.calls_made().count() as u32,
            answered_first: first_answer.is_some_and(|answer| first_call.is_none_or(|call| answer <= call)),
            hard: self.hard_from().map_or(Some(false), |_| left_at.map(|_| true)),
            outside: self.receiver().and(log.is_outside_standard),
            answers: self.recipients.iter().filter_map(|asked| self.last_word(asked)).collect(),
        })
    }

    /// On the screen or on the telephone.
    fn last_word(&self, asked: &Asked) -> Option<(i64, Answer, Option<Reason>)> {
        let hospital = asked.hospital_id;
        // Being dismissed by the crew is no refusal.
        if [self.state.holder, self.state.agreed].contains(&Some(hospital)) || asked.dismissed_at.is_some() {
            return Some((hospital, Answer::Able, None));
        }
        let answer = self.answer_of(asked)?;
        let on_telephone =
            self.calls_made().filter(|call| call.hospital == hospital).filter_map(|call| call.reason);
        Some((hospital, answer, asked.reason.or(on_telephone.last()).filter(|_| answer == Answer::Unable)))
    }
}
