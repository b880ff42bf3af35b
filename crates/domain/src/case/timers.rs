//! What happens unasked: widening the search, repeating an unseen alert, and closing a case whose
//! crew has gone quiet.

use super::{Alert, Case, Ending, Move, News, Refusal, Request};
use crate::time::{HOUR, MINUTE, Timestamp};

const REPEAT_AFTER: i64 = MINUTE;
const MOST_REPEATS: u32 = 3;
const QUIET_WHILE_SEEKING: i64 = 30 * MINUTE;
/// A crew with a destination is driving or treating, and has less reason to touch its phone.
const QUIET_WITH_DESTINATION: i64 = 2 * HOUR;
const TO_ANSWER_PROMPT: i64 = 15 * MINUTE;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timer {
    Widen,
    Repeat,
    /// A hospital has been asking a doctor for too long.
    Consult,
    Prompt,
    Lapse,
}

impl Case {
    pub fn lapses_at(&self) -> Option<Timestamp> {
        self.content.log.prompted_at.filter(|_| self.state.ending.is_none()).map(|at| at + TO_ANSWER_PROMPT)
    }

    pub fn due_at(&self) -> Option<Timestamp> {
        self.next_timer().map(|(at, _)| at)
    }

    /// Hospitals that were asked to take the patient and have not looked.
    fn unseen_by(&self) -> Vec<i64> {
        self.hospitals_where(|to| {
            matches!(to.alert, Some(Alert::NewCase | Alert::Reopened | Alert::Worsened))
        })
    }

    fn next_timer(&self) -> Option<(Timestamp, Timer)> {
        if self.state.ending.is_some() {
            return None;
        }
        let log = &self.content.log;
        let may_repeat = self.is_critical() && self.state.is_unplaced() && !self.unseen_by().is_empty();
        let repeat = log.alerted.filter(|(_, repeats)| may_repeat && *repeats < MOST_REPEATS);
        let quiet = if self.state.is_unplaced() { QUIET_WHILE_SEEKING } else { QUIET_WITH_DESTINATION };
        let prompt = (log.crew_heard_at.unwrap_or(self.state.registered_at) + quiet, Timer::Prompt);
        let closing = self.lapses_at().map_or(prompt, |at| (at, Timer::Lapse));
        repeat
            .map(|(at, _)| (at + REPEAT_AFTER, Timer::Repeat))
            .into_iter()
            .chain(self.widens_at().map(|at| (at, Timer::Widen)))
            .chain(self.consult_reminder_at().map(|at| (at, Timer::Consult)))
            .chain([closing])
            .min()
    }

    pub fn timer_due(&self, now: Timestamp) -> Option<Timer> {
        self.next_timer().filter(|(at, _)| *at <= now).map(|(_, timer)| timer)
    }

    pub fn repeat_request(&mut self, now: Timestamp) {
        let unseen = self.unseen_by();
        let repeats = self.content.log.alerted.map_or(0, |(_, repeats)| repeats);
        self.news.extend(unseen.iter().map(|hospital| News::Request(*hospital, Request::Repeated)));
        self.raise(&unseen, Alert::NewCase, now);
        self.content.log.alerted = Some((now, repeats + 1));
    }

    pub fn prompt_crew(&mut self, now: Timestamp) {
        self.content.log.prompted_at = Some(now);
        self.news.push(News::WillLapse(now + TO_ANSWER_PROMPT));
    }

    /// Restarts the wait after which a quiet crew is prompted.
    pub fn hear_from_crew(&mut self, now: Timestamp) {
        self.content.log.crew_heard_at = Some(now);
        self.content.log.prompted_at = None;
    }

    pub fn lapse(&mut self, now: Timestamp) -> Result<(), Refusal> {
        self.make(Move::End(Ending::Lapsed), now)?;
        self.news.push(News::Lapsed);
        Ok(())
    }
}
