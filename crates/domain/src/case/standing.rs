//! Where each hospital stands: its last word, by whatever channel or step it came.

use super::exchange::CallResult;
use super::{Answer, Case, Reason, Recipient};
use crate::code::codes;
use crate::entry::{self, Entry, Origin, Source};
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

/// A stored format.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Word {
    Answered(Answer, Option<Reason>),
    /// In this call, by its place in the log. It is void if the crew corrects the call's result.
    Refused(usize),
    /// 医師に確認中, which takes back an earlier answer.
    Consulting,
    Agreed,
    Confirmed,
    Withdrew,
    /// The patient is no longer coming, so an agreement or a confirmation has ended.
    Released,
}

codes! {
    pub enum Standing {
        Able = "able", "受入可";
        Unable = "unable", "受入不可";
        Agreed = "agreed", "電話で合意";
        Confirmed = "confirmed", "受入確定";
        Withdrew = "withdrew", "確定を取り下げ";
        Dismissed = "dismissed", "搬送先から変更";
    }
}

impl Standing {
    pub fn answer(self) -> Answer {
        match self {
            Standing::Able | Standing::Agreed | Standing::Confirmed => Answer::Able,
            Standing::Unable | Standing::Withdrew | Standing::Dismissed => Answer::Unable,
        }
    }
}

/// What a hospital's words add up to.
#[derive(Default)]
struct Said {
    answer: Option<(Answer, Timestamp)>,
    reason: Option<Reason>,
    has_withdrawn: bool,
    promise: Option<Standing>,
}

impl Case {
    pub fn standing(&self, to: &Recipient) -> Option<Standing> {
        let said = self.said_by(to.hospital);
        match said.answer {
            _ if self.state.holder == Some(to.hospital) => Some(Standing::Confirmed),
            _ if to.dismissed_at.is_some() => Some(Standing::Dismissed),
            _ if said.promise.is_some() => said.promise,
            _ if said.has_withdrawn => Some(Standing::Withdrew),
            Some((Answer::Able, _)) => Some(Standing::Able),
            Some((Answer::Unable, _)) => Some(Standing::Unable),
            None => None,
        }
    }

    pub fn answer_of(&self, to: &Recipient) -> Option<Answer> {
        self.standing(to).map(Standing::answer)
    }

    /// Any later word ends it, and so does a destination.
    pub fn consulting_since(&self, hospital: i64) -> Option<Timestamp> {
        let last = self.valid_words_of(hospital).next_back()?;
        (last.fact.1 == Word::Consulting && self.state.is_unplaced()).then_some(last.at)
    }

    /// Empty unless the hospital's yes stands and carries a condition.
    pub fn instruction(&self, hospital: i64) -> &str {
        self.content.log.instructions.get(&hospital).map_or("", String::as_str)
    }

    pub(super) fn has_said_yes(&self, hospital: i64) -> bool {
        self.recipient(hospital).is_ok_and(|to| self.answer_of(to) == Some(Answer::Able))
    }

    /// Without the refusals that the crew has since corrected.
    pub(super) fn valid_words_of(
        &self,
        hospital: i64,
    ) -> impl DoubleEndedIterator<Item = &Entry<(i64, Word)>> {
        let calls = &self.content.log.calls;
        self.words_of(hospital).filter(move |entry| match entry.fact.1 {
            Word::Refused(call) => {
                calls.get(call).is_some_and(|call| call.result == Some(CallResult::Refused))
            }
            _ => true,
        })
    }

    fn words_of(&self, hospital: i64) -> impl DoubleEndedIterator<Item = &Entry<(i64, Word)>> {
        self.content.log.words.iter().filter(move |entry| entry.fact.0 == hospital)
    }

    pub(super) fn last_word(&self, hospital: i64) -> Option<Word> {
        self.words_of(hospital).next_back().map(|entry| entry.fact.1)
    }

    fn said_by(&self, hospital: i64) -> Said {
        let mut said = Said::default();
        for entry in self.valid_words_of(hospital) {
            match entry.fact.1 {
                Word::Answered(answer, reason) => said.hear(answer, reason, entry.at),
                Word::Refused(call) => {
                    let reason = self.content.log.calls.get(call).and_then(|call| call.reason);
                    said.hear(Answer::Unable, reason, entry.at);
                }
                Word::Consulting => said = Said { promise: said.promise, ..Said::default() },
                Word::Agreed => said.promise = Some(Standing::Agreed),
                Word::Confirmed => said.promise = Some(Standing::Confirmed),
                Word::Withdrew => (said.promise, said.has_withdrawn) = (None, true),
                Word::Released => said.promise = None,
            }
        }
        said
    }

    pub(super) fn note_word(&mut self, hospital: i64, word: Word, mut origin: Origin) {
        // A phone sends its steps in order, so a slow request must not seem the later of two.
        if let Some(last) = self.words_of(hospital).rfind(|entry| entry.source == origin.source) {
            origin.at = origin.at.max(last.at);
        }
        entry::insert(&mut self.content.log.words, origin, (hospital, word));
        self.restate_answers();
    }

    /// Keeps each recipient's answer, which queries read, true to the words.
    pub(super) fn restate_answers(&mut self) {
        for index in 0..self.recipients.len() {
            let said = self.said_by(self.recipients[index].hospital);
            let to = &mut self.recipients[index];
            // A refusal that the hospital has since gone back on.
            to.answer =
                said.answer.map(|(answer, _)| if said.promise.is_some() { Answer::Able } else { answer });
            to.reason = said.reason.filter(|_| to.answer == Some(Answer::Unable));
            to.answered_at = said.answer.map(|(_, at)| at);
        }
        let mut instructions = std::mem::take(&mut self.content.log.instructions);
        instructions.retain(|hospital, _| self.has_said_yes(*hospital));
        self.content.log.instructions = instructions;
    }

    /// Releases 0.1.0 and 0.2.0 kept each kind of word in a place of its own.
    pub(super) fn gather_words(&mut self) {
        let log = &mut self.content.log;
        let by_hospital = |at| Origin { source: Source::Hospital, at };
        let mut note = |origin, hospital, word| _ = entry::insert(&mut log.words, origin, (hospital, word));
        for to in &self.recipients {
            if let Some((answer, at)) = to.answer.zip(to.answered_at) {
                note(by_hospital(at), to.hospital, Word::Answered(answer, to.reason));
            }
        }
        for (index, call) in
            log.calls.iter().enumerate().filter(|(_, call)| call.result == Some(CallResult::Refused))
        {
            note(Origin::crew(call.at), call.hospital, Word::Refused(index));
        }
        for (hospital, at) in &log.withdrawals {
            note(by_hospital(*at), *hospital, Word::Withdrew);
        }
        let last_heard = log.crew_heard_at.unwrap_or(self.state.registered_at);
        if let Some(agreed) = self.state.agreed {
            note(Origin::crew(last_heard), agreed, Word::Agreed);
        }
        if let Some(holder) = self.state.holder {
            note(by_hospital(log.confirmed_at.unwrap_or(last_heard)), holder, Word::Confirmed);
        }
        self.restate_answers();
    }
}

impl Said {
    fn hear(&mut self, answer: Answer, reason: Option<Reason>, at: Timestamp) {
        // Saying it again keeps the time, and the reason already given.
        let earlier = self.answer.filter(|(earlier, _)| *earlier == answer);
        self.reason = reason.or(earlier.and(self.reason));
        self.answer = earlier.or(Some((answer, at)));
        self.has_withdrawn = false;
        self.promise.take_if(|_| answer == Answer::Unable);
    }
}
