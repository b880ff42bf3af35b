//! What a hospital does with a case.

use super::exchange::{HospitalStep, MOST_LINE_CHARS, MOST_NOTE_CHARS, Note, Question};
use super::record::{append, line};
use super::standing::Word;
use super::{Access, Alert, Answer, Case, Move, News, Reason, Refusal, Standing};
use crate::entry::{Origin, Source};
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
        let earlier_words = self.content.log.words.len();
        let log = &mut self.content.log;
        let is_event = match step {
            HospitalStep::Answer { .. } | HospitalStep::Consult if access == Access::Holder => {
                Err(Refusal::AlreadyHolder)
            }
            HospitalStep::Consult => self.consult(hospital, now),
            HospitalStep::AskDoctor { user } => self.ask_doctor(hospital, *user, now),
            HospitalStep::Instruct { text } => self.instruct(hospital, text),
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
        }?;
        let log = &mut self.content.log;
        let given =
            log.words.iter().filter(|word| word.id > earlier_words && word.source == Source::Hospital);
        log.authors.extend(given.map(|word| (word.id, author.to_owned())));
        Ok(is_event)
    }

    fn instruct(&mut self, hospital: i64, text: &str) -> Result<bool, Refusal> {
        if text.trim().is_empty() {
            return Ok(self.content.log.instructions.remove(&hospital).is_some());
        }
        if !self.has_said_yes(hospital) {
            return Err(Refusal::NoYes);
        }
        let text = line(text, MOST_LINE_CHARS)?;
        Ok(self.content.log.instructions.insert(hospital, text.clone()) != Some(text))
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
        let standing = self.answer_of(self.recipient(hospital)?);
        let is_repeat =
            matches!(self.last_word(hospital), Some(Word::Answered(earlier, _)) if earlier == answer);
        let reason = reason.filter(|_| answer == Answer::Unable);
        if is_repeat && (reason.is_none() || reason == self.recipient(hospital)?.reason) {
            return Ok(false);
        }
        let was_silent = self.recipient(hospital)?.answer.is_none();
        self.note_word(
            hospital,
            Word::Answered(answer, reason),
            Origin { source: Source::Hospital, at: now },
        );
        self.content.log.first_answer_at.get_or_insert(now);
        if was_silent || standing != Some(answer) {
            self.news.push(News::Answered(hospital, answer));
            self.warn_if_agreed_one_refuses(hospital);
        }
        Ok(true)
    }

    pub(super) fn warn_if_agreed_one_refuses(&mut self, hospital: i64) {
        let has_refused =
            self.recipient(hospital).is_ok_and(|to| self.standing(to) == Some(Standing::Unable));
        if has_refused && self.state.agreed == Some(hospital) && self.state.ending.is_none() {
            self.alarm_crew(
                hospital,
                "は電話で合意済みですが、「受入不可」と回答しました。電話で確認してください",
            );
        }
    }
}
