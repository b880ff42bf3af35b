//! What a crew does with a case after registering it.

use super::exchange::{Call, CallResult, CrewStep, MOST_LINE_CHARS};
use super::record::{append, line};
use super::standing::Word;
use super::{Case, CaseState, Ending, Move, PhotoFate, Reason, Refusal};
use crate::entry::Origin;
use crate::rules::urgency::Edition;
use crate::time::Timestamp;

impl Case {
    /// False when the step is no event in the case's history.
    pub fn take_crew_step(
        &mut self,
        step: &CrewStep,
        edition: &Edition,
        origin: Origin,
        now: Timestamp,
    ) -> Result<bool, Refusal> {
        self.hear_from_crew(now);
        step.hospital().map(|hospital| self.recipient(hospital)).transpose()?;
        let (log, at) = (&mut self.content.log, origin.at);
        match *step {
            CrewStep::Amend { ref form } => self.correct(form, edition, origin, now),
            CrewStep::AddVitals { ref form } => self.add_vitals(form, edition, origin, now).map(|()| true),
            CrewStep::Reply { question, ref text } => {
                self.reply(question, text, edition, origin, now).map(|()| true)
            }
            // The caller reads the hospitals of the next circle, and then calls `widen`.
            CrewStep::Widen => Ok(self.may_widen_as_asked(at)),
            CrewStep::Call { hospital } => {
                append(&mut log.calls, Call { hospital, at, result: None, reason: None }).map(|()| true)
            }
            CrewStep::CallResult { hospital, result, reason } => {
                self.finish_call(hospital, result, reason, origin, now).map(|()| true)
            }
            CrewStep::Agree { hospital } => self.agree(hospital, origin, now),
            CrewStep::Redirect { holder } => self.make(Move::Redirect(holder), now),
            CrewStep::Reopen => self.make(Move::Reopen, now),
            CrewStep::LeaveScene => Ok(set_once(&mut log.progress.left_scene_at, at)),
            CrewStep::Arrive => Ok(set_once(&mut log.progress.arrived_at, at)),
            CrewStep::UndoLeaveScene => Ok(log.progress.left_scene_at.take().is_some()),
            CrewStep::UndoArrive => Ok(log.progress.arrived_at.take().is_some()),
            CrewStep::WithdrawPhoto { ref id } => self.decide_photo(id, PhotoFate::Withdrawn),
            CrewStep::HoldPhoto { ref id } => self.decide_photo(id, PhotoFate::Held),
            CrewStep::End { ending: Ending::Lapsed, .. } => Err(Refusal::NotForCrews),
            CrewStep::End { hospital: Some(seen), .. } if self.state.destination() != Some(seen) => {
                Err(Refusal::HolderChanged)
            }
            CrewStep::End { ending, ref place, .. } => {
                log.elsewhere =
                    if place.trim().is_empty() { String::new() } else { line(place, MOST_LINE_CHARS)? };
                self.make(Move::End(ending), now)?;
                self.content.log.progress.ended_at = Some(at);
                Ok(true)
            }
            CrewStep::Acknowledge { version } => {
                Ok(log.alarm.take_if(|alarm| alarm.version <= version).is_some())
            }
        }
    }

    fn agree(&mut self, hospital: i64, origin: Origin, now: Timestamp) -> Result<bool, Refusal> {
        let is_newer = |other: &i64| *other != hospital && self.has_agreed_since(*other, origin.at);
        if let Some(newer) = self.state.agreed.filter(is_newer) {
            let late = self.hospital_name(hospital).to_owned();
            self.alarm_crew(
                newer,
                &format!("との合意のほうが新しいため、遅れて届いた{late}との合意は記録していません"),
            );
            return Ok(false);
        }
        let is_new = self.make(Move::Agree(hospital), now)?;
        let is_news = is_new || self.last_word(hospital) != Some(Word::Agreed);
        if is_news {
            self.note_word(hospital, Word::Agreed, origin);
            // It may have refused while this waited for a signal.
            self.warn_if_agreed_one_refuses(hospital);
        }
        Ok(is_news)
    }

    /// An agreement renewed after a release has the release's time of arrival, which proves nothing.
    fn has_agreed_since(&self, hospital: i64, at: Timestamp) -> bool {
        let last = |word: Word| {
            self.valid_words_of(hospital).rfind(|entry| entry.fact.1 == word).map(|entry| entry.at)
        };
        last(Word::Agreed) > last(Word::Released).max(Some(at))
    }

    fn finish_call(
        &mut self,
        hospital: i64,
        result: CallResult,
        reason: Option<Reason>,
        origin: Origin,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let calls = &mut self.content.log.calls;
        let index = calls.iter().rposition(|call| call.hospital == hospital).ok_or(Refusal::NoSuchItem)?;
        let is_changed = calls[index].result.replace(result) != Some(result);
        let adds_reason = reason.is_some() && reason != calls[index].reason;
        calls[index].reason = reason.filter(|_| result == CallResult::Refused);
        self.restate_answers();
        // The hospital may have said yes in between, and then rung back to refuse again.
        let is_new = is_changed || (!adds_reason && self.last_word(hospital) != Some(Word::Refused(index)));
        let only_agreed = CaseState { holder: None, agreed: Some(hospital), ending: None, ..self.state };
        match result {
            CallResult::Agreed => self.agree(hospital, origin, now).map(drop),
            // Adding the reason is no second refusal.
            CallResult::Refused if is_new => {
                self.note_word(hospital, Word::Refused(index), origin);
                let is_held = self.state.holder == Some(hospital) && self.state.ending.is_none();
                if is_held && self.last_word(hospital) == Some(Word::Refused(index)) {
                    self.alarm_crew(hospital, "は受入確定のままです。断られたときは搬送先を変更してください");
                }
                if self.state == only_agreed {
                    self.make(Move::Redirect(None), now).map(drop)
                } else {
                    Ok(())
                }
            }
            _ => Ok(()),
        }
    }
}

/// A second press keeps the first time.
fn set_once(time: &mut Option<Timestamp>, at: Timestamp) -> bool {
    time.is_none() && time.replace(at).is_none()
}
