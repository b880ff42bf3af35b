//! What a crew does with a case after registering it.

use super::exchange::{Call, CallResult, CrewStep, MOST_LINE_CHARS};
use super::record::{append, line};
use super::{Alert, Case, CaseState, Ending, Move, Reason, Refusal};
use crate::rules::urgency::Edition;
use crate::time::Timestamp;

impl Case {
    /// `at` is when the crew took the step, which is before `now` if it waited for a signal.
    /// False when the step is no event in the case's history.
    pub fn take_crew_step(
        &mut self,
        step: &CrewStep,
        edition: &Edition,
        at: Timestamp,
        now: Timestamp,
    ) -> Result<bool, Refusal> {
        self.hear_from_crew(now);
        step.hospital().map(|hospital| self.recipient(hospital)).transpose()?;
        let log = &mut self.content.log;
        match *step {
            CrewStep::Amend { ref form } => self.correct(form, edition, at, now),
            CrewStep::AddVitals { ref form } => self.add_vitals(form, edition, at, now).map(|()| true),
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
                self.finish_call(hospital, result, reason, now).map(|()| true)
            }
            CrewStep::Agree { hospital } => self.make(Move::Agree(hospital), now),
            CrewStep::Redirect { holder } => self.make(Move::Redirect(holder), now),
            CrewStep::Reopen => self.make(Move::Reopen, now),
            CrewStep::LeaveScene => Ok(set_once(&mut log.progress.left_scene_at, at)),
            CrewStep::Arrive => Ok(set_once(&mut log.progress.arrived_at, at)),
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

    fn finish_call(
        &mut self,
        hospital: i64,
        result: CallResult,
        reason: Option<Reason>,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let calls = &mut self.content.log.calls;
        let call = calls.iter_mut().rfind(|call| call.hospital == hospital).ok_or(Refusal::NoSuchItem)?;
        call.result = Some(result);
        call.reason = reason.filter(|_| result == CallResult::Refused);
        let only_agreed = CaseState { holder: None, agreed: Some(hospital), ending: None, ..self.state };
        match result {
            CallResult::Agreed => self.make(Move::Agree(hospital), now).map(drop),
            CallResult::Refused if self.state == only_agreed => {
                self.make(Move::Redirect(None), now).map(drop)
            }
            _ => Ok(()),
        }
    }
}

/// A second press keeps the first time.
fn set_once(time: &mut Option<Timestamp>, at: Timestamp) -> bool {
    time.is_none() && time.replace(at).is_none()
}
