//! What a case gives to the reports.

use super::{Answer, Case, Ending, Reason, Recipient};
use crate::report::Figures;
use crate::time::{MINUTE, SECOND, Timestamp};

impl Case {
    /// Calls made, and hospitals that refused on the screen and so were never rung.
    pub fn inquiries(&self) -> usize {
        let calls = || self.calls_made();
        let refusals = self.recipients.iter().filter(|to| to.answer == Some(Answer::Unable));
        calls().count() + refusals.filter(|to| !calls().any(|call| call.hospital == to.hospital)).count()
    }

    /// 搬送困難事案: enough inquiries, and long enough on scene, counted from contact with the patient.
    pub fn hard_from(&self) -> Option<Timestamp> {
        let from = self.contact_at() + self.policy.hard_after_minutes * MINUTE;
        let left_sooner = self.content.log.progress.left_scene_at.is_some_and(|left| left < from);
        (self.inquiries() as i64 >= self.policy.hard_after_inquiries && !left_sooner).then_some(from)
    }

    /// `None` for one that was registered by mistake.
    pub fn figures(&self) -> Option<Figures> {
        let (log, patient, registered_at) =
            (&self.content.log, &self.content.patient, self.state.registered_at);
        let seconds = |from: Timestamp, to: Option<Timestamp>| u32::try_from((to? - from) / SECOND).ok();
        let first_call = self.calls_made().map(|call| call.at).min();
        let first_answer = log.first_answer_at;
        let left_at = log.progress.left_scene_at;
        (self.state.ending != Some(Ending::Mistake)).then(|| Figures {
            area: self.area,
            crew: self.crew,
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
            on_scene: seconds(self.contact_at(), left_at),
            calls: self.calls_made().count() as u32,
            answered_first: first_answer.is_some_and(|answer| first_call.is_none_or(|call| answer <= call)),
            hard: self.hard_from().map_or(Some(false), |_| left_at.map(|_| true)),
            outside: self.receiver().and(log.is_outside_standard),
            answers: self.recipients.iter().filter_map(|to| self.counted_answer(to)).collect(),
        })
    }

    /// On the screen or on the telephone.
    fn counted_answer(&self, to: &Recipient) -> Option<(i64, Answer, Option<Reason>)> {
        let hospital = to.hospital;
        // Being dismissed by the crew is no refusal.
        if [self.state.holder, self.state.agreed].contains(&Some(hospital)) || to.dismissed_at.is_some() {
            return Some((hospital, Answer::Able, None));
        }
        let answer = self.answer_of(to)?;

        Some((hospital, answer, to.reason.filter(|_| answer == Answer::Unable)))
    }
}
