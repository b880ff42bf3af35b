//! What a hospital does with a case.

use super::exchange::{HospitalStep, MOST_LINE_CHARS, MOST_NOTE_CHARS, Note, Question};
use super::record::{append, line};
use super::{Access, Alert, Answer, Case, Move, News, Reason, Refusal};
use crate::time::Timestamp;

impl Case {
    /// False when the step is no event in the case's history.
    pub fn take_hospital_step(
        &mut self,
        hospital: i64,
        author: &str,
        step: &HospitalStep,
        now: Timestamp,
    ) -> Result<bool, Refusal> {
        let access = self.access(hospital, now)?;
        let is_first_look = self.note_seen(hospital, step, now)?;
        let log = &mut self.content.log;
        match step {
            HospitalStep::Answer { .. } if access == Access::Holder => Err(Refusal::AlreadyHolder),
            HospitalStep::Answer { answer, reason } => self.answer(hospital, *answer, *reason, now),
            HospitalStep::Confirm => self.make(Move::Confirm(hospital), now),
            HospitalStep::Withdraw => self.make(Move::Withdraw(hospital), now),
            HospitalStep::Acknowledge { .. } => Ok(is_first_look),
            HospitalStep::Ask { text } => {
                let text = line(text, MOST_LINE_CHARS)?;
                append(&mut log.questions, Question { hospital, at: now, text, reply: None }).map(|()| true)
            }
            HospitalStep::Note { text } => {
                let text = line(text, MOST_NOTE_CHARS)?;
                append(&mut log.notes, Note { hospital, at: now, author: author.into(), text }).map(|()| true)
            }
        }
    }

    /// Doing anything with a case shows that it has been seen. False if that was known.
    fn note_seen(&mut self, hospital: i64, step: &HospitalStep, now: Timestamp) -> Result<bool, Refusal> {
        let to = self.recipient_mut(hospital)?;
        let before = (to.seen_at, to.alert);
        to.seen_at.get_or_insert(now);
        let has_seen_alert = match step {
            HospitalStep::Acknowledge { version } => *version >= to.alert_version,
            // The step may come from a screen that has not yet shown the patient's turn for the worse.
            _ => to.alert != Some(Alert::Worsened),
        };
        if has_seen_alert {
            to.alert = None;
        }
        Ok((to.seen_at, to.alert) != before)
    }

    fn answer(
        &mut self,
        hospital: i64,
        answer: Answer,
        reason: Option<Reason>,
        now: Timestamp,
    ) -> Result<bool, Refusal> {
        let is_agreed = self.state.agreed == Some(hospital) && self.state.ending.is_none();
        let to = self.recipient_mut(hospital)?;
        // Pressing 受入不可 again keeps the reason already given.
        let reason = reason.or(to.reason).filter(|_| answer == Answer::Unable);
        if (to.answer, to.reason) == (Some(answer), reason) {
            return Ok(false);
        }
        to.reason = reason;
        if to.answer.replace(answer) != Some(answer) {
            to.answered_at = Some(now);
            self.content.log.first_answer_at.get_or_insert(now);
            self.news.push(News::Answered(hospital, answer));
            if is_agreed && answer == Answer::Unable {
                self.alarm_crew(
                    hospital,
                    "は電話で合意済みですが、「受入不可」と回答しました。電話で確認してください",
                );
            }
        }
        Ok(true)
    }
}
