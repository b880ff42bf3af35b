//! 応需記録: one hospital's line for a case. It outlasts the hospital's sight of the case, so it holds no
//! free text and nothing that was entered after that sight ended.

use super::standing::Word;
use super::{Answer, Case, CaseNumber, CaseState, Move, Reason, Recipient};
use crate::code::Code;
use crate::entry::Source;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

/// A stored format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    age_and_sex: String,
    category: String,
}

#[derive(Debug, PartialEq)]
pub struct LoggedRequest {
    pub at: Timestamp,
    pub number: CaseNumber,
    pub age_and_sex: String,
    pub category: String,
    pub answer: Option<Answer>,
    /// The answer in full, or the kind of silence.
    pub standing: &'static str,
    pub reason: Option<Reason>,
    pub answered_at: Option<Timestamp>,
    /// Empty when it was not recorded.
    pub author: String,
}

impl Case {
    fn outline(&self) -> Outline {
        Outline {
            age_and_sex: self.content.patient.findings.age_and_sex(),
            category: self.content.log.category.clone(),
        }
    }

    /// For each hospital from which this move hides the case.
    pub(super) fn keep_outlines(&mut self, next: Move, after: CaseState, now: Timestamp) {
        let hidden_from = self.hospitals_where(|to| {
            self.access(to.hospital, now).is_ok()
                && (after.access(to.hospital, now).is_err() || next == Move::Redirect(Some(to.hospital)))
        });
        let outline = self.outline();
        self.content.log.last_outlines.extend(hidden_from.into_iter().map(|id| (id, outline.clone())));
    }

    /// `None` for a hospital that was added only once the case was closed to it.
    fn outline_for(&self, to: &Recipient) -> Option<Outline> {
        let log = &self.content.log;
        if self.access(to.hospital, self.state.registered_at).is_ok() {
            return Some(self.outline());
        }
        if let Some(outline) = log.last_outlines.get(&to.hospital) {
            return Some(outline.clone());
        }
        // Releases 0.1.0 and 0.2.0 kept no outlines, so only what cannot have changed since is given.
        let hidden_at =
            to.dismissed_at.or(log.confirmed_at).or(log.progress.ended_at).unwrap_or(to.notified_at);
        let is_amended = log.amendments.iter().any(|amendment| amendment.at >= hidden_at);
        let age_and_sex = if is_amended { String::new() } else { self.outline().age_and_sex };
        (to.notified_at <= hidden_at).then(|| Outline { age_and_sex, category: String::new() })
    }

    pub fn logged_request(&self, hospital: i64) -> Option<LoggedRequest> {
        let to = self.recipient(hospital).ok()?;
        let Outline { age_and_sex, category } = self.outline_for(to)?;
        let last = self.valid_words_of(hospital).rfind(|word| word.fact.1 != Word::Released);
        let standing = match (self.standing(to), last.map(|word| word.fact.1)) {
            (Some(standing), _) => standing.label(),
            (None, Some(Word::Consulting)) => "未回答（医師に確認中）",
            (None, Some(_)) => "受入後に来院取り消し",
            (None, None) if to.seen_at.is_some() => "未回答（既読）",
            (None, None) if to.alerted_at.is_some() => "未回答（未読）",
            (None, None) => "未回答（表示のみ）",
        };
        let author = last.and_then(|word| match word.source {
            Source::Hospital => self.content.log.authors.get(&word.id).cloned(),
            _ => Some("電話（救急隊の記録）".into()),
        });
        let answer = match last.map(|word| word.fact.1) {
            // The crew going elsewhere after all is no refusal.
            Some(Word::Agreed | Word::Confirmed) => Some(Answer::Able),
            _ => self.answer_of(to),
        };
        Some(LoggedRequest {
            at: to.notified_at,
            number: self.number,
            age_and_sex,
            category,
            answer,
            standing,
            reason: to.reason,
            answered_at: last.map(|word| word.at),
            author: author.unwrap_or_default(),
        })
    }
}
