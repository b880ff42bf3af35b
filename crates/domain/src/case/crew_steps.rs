//! What a crew does with a case after registering it.

use super::exchange::{Call, CallResult, CrewStep, MOST_LINE_CHARS};
use super::record::{append, line};
use super::standing::Word;
use super::{Alert, Case, CaseState, Ending, Move, PhotoFate, Reason, Refusal};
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
                let question = log.questions.get_mut(question).ok_or(Refusal::NoSuchItem)?;
                question.reply = Some(line(text, MOST_LINE_CHARS)?);
                let asker = question.hospital;
                self.raise(&[asker], Alert::Reply, now);
                Ok(true)
            }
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
        let is_new = self.make(Move::Agree(hospital), now)?;
        let is_news = is_new || self.last_word(hospital) != Some(Word::Agreed);
        if is_news {
            self.note_word(hospital, Word::Agreed, origin);
            // It may have refused while this waited for a signal.
            self.warn_if_agreed_one_refuses(hospital);
        }
        Ok(is_news)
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
        let is_new = calls[index].result.replace(result) != Some(result);
        calls[index].reason = reason.filter(|_| result == CallResult::Refused);
        self.restate_answers();
        let only_agreed = CaseState { holder: None, agreed: Some(hospital), ending: None, ..self.state };
        match result {
            CallResult::Agreed => self.agree(hospital, origin, now).map(drop),
            // Adding the reason is no second refusal.
            CallResult::Refused if is_new => {
                self.note_word(hospital, Word::Refused(index), origin);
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
