//! 医師に確認中: the reply that buys a hospital a short time to ask a doctor.

use super::record::append;
use super::standing::Word;
use super::{Alert, Case, News, Refusal};
use crate::entry::{Origin, Source};
use crate::time::{MINUTE, Timestamp};

/// How long it keeps the circle from widening, after which the ward is reminded.
pub const CONSULT_HOLDS: i64 = 3 * MINUTE;

impl Case {
    /// False when it changes nothing: saying it again keeps the first time.
    pub(super) fn consult(&mut self, hospital: i64, now: Timestamp) -> Result<bool, Refusal> {
        if !self.state.is_unplaced() || self.consulting_since(hospital).is_some() {
            return Ok(false);
        }
        if self.recipient(hospital)?.answer.is_some() {
            self.news.push(News::Reconsidering(hospital));
        }
        self.note_word(hospital, Word::Consulting, Origin { source: Source::Hospital, at: now });
        Ok(true)
    }

    pub(super) fn ask_doctor(&mut self, hospital: i64, user: i64, now: Timestamp) -> Result<bool, Refusal> {
        if !self.content.log.asked_doctors.contains(&user) {
            append(&mut self.content.log.asked_doctors, user)?;
        }
        // Showing a doctor a patient who is already accepted must not take the yes back.
        if !self.has_said_yes(hospital) {
            self.consult(hospital, now)?;
        }
        self.news.push(News::DoctorAsked { hospital, user });
        Ok(true)
    }

    pub fn is_consult_overdue(&self, hospital: i64, now: Timestamp) -> bool {
        self.consulting_since(hospital).is_some_and(|since| now - since >= CONSULT_HOLDS)
    }

    /// Counts from each hospital's first, so that saying it afresh buys no more time.
    pub(super) fn held_until(&self) -> Option<Timestamp> {
        let consulting = self.hospitals_where(|to| self.consulting_since(to.hospital).is_some());
        let first = |hospital| self.valid_words_of(hospital).find(|entry| entry.fact.1 == Word::Consulting);
        consulting.into_iter().filter_map(first).map(|entry| entry.at + CONSULT_HOLDS).max()
    }

    /// Each hospital that has yet to be reminded, and since when it has been asking.
    fn unreminded(&self) -> Vec<(i64, Timestamp)> {
        self.recipients
            .iter()
            .filter_map(|to| Some((to.hospital, self.consulting_since(to.hospital)?)))
            .filter(|(hospital, since)| self.content.log.reminded_consults.get(hospital) != Some(since))
            .collect()
    }

    pub(super) fn consult_reminder_at(&self) -> Option<Timestamp> {
        self.unreminded().into_iter().map(|(_, since)| since + CONSULT_HOLDS).min()
    }

    pub fn remind_consulting(&mut self, now: Timestamp) -> Result<(), Refusal> {
        let version = self.version;
        for (hospital, since) in self.unreminded() {
            if self.is_consult_overdue(hospital, now) {
                self.content.log.reminded_consults.insert(hospital, since);
                // Released screens know no other alert for a case that awaits an answer.
                let to = self.recipient_mut(hospital)?;
                to.alert = to.alert.into_iter().chain([Alert::NewCase]).min();
                to.alert_version = version;
                self.news.push(News::ConsultOverdue(hospital));
            }
        }
        Ok(())
    }
}
