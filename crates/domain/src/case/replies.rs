//! A crew's reply to a question, as part of the record.

use super::exchange::{MOST_LINE_CHARS, Question};
use super::record::{append, line};
use super::{Alert, Case, Refusal};
use crate::entry::Origin;
use crate::patient::amendment::{self, Amendment};
use crate::patient::fact::{Fact, Reply};
use crate::patient::quick_questions;
use crate::patient::triage::Triage;
use crate::reading::Flag;
use crate::rules::urgency::Edition;
use crate::time::Timestamp;

/// The questions that a ward asks in a tap, each with what はい means. Their words are no hospital's own,
/// so every hospital sees the replies.
const STOCK: [(&str, Option<Flag>); 6] = [
    (quick_questions::ANTICOAGULANTS, Some(Flag::Anticoagulant)),
    (quick_questions::ALLERGIES, None),
    (quick_questions::ONSET, None),
    (quick_questions::INDEPENDENCE, None),
    (quick_questions::FAMILY, None),
    (quick_questions::INFECTION, Some(Flag::Infection)),
];

/// The reply that promises another.
const STILL_CHECKING: &str = "確認中";
/// A question with one of these is not about today's illness.
const BACKGROUND_WORDS: [&str; 7] = ["既往", "持病", "内服", "薬", "普段", "家族", "受診歴"];

fn stock(question: &str) -> Option<(&'static str, Option<Flag>)> {
    STOCK.into_iter().find(|(text, _)| *text == question)
}

fn is_yes(reply: &str) -> bool {
    let first = reply.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
    ["はい", "あり", "有", "有り", "ある", "あります", "内服中", "内服あり", "疑いあり"].contains(&first)
}

/// The question decides how the reply is read, but its own words are never read.
fn as_fact(index: usize, question: &str, reply: &str) -> Fact {
    Fact::Reply(Reply {
        question: index,
        affirms: stock(question).and_then(|(_, flag)| flag).filter(|_| is_yes(reply)),
        // A medicine named as an allergy is one that the patient does not take.
        text: if question.contains("アレルギー") { String::new() } else { reply.into() },
        is_background: BACKGROUND_WORDS.iter().any(|word| question.contains(word)),
    })
}

impl Case {
    pub(super) fn reply(
        &mut self,
        index: usize,
        text: &str,
        edition: &Edition,
        origin: Origin,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let (gravity, mut chart) = (self.gravity(), self.content.chart.clone());
        // Judged afresh, since a case from an earlier release was stored without its flags.
        let earlier_flags = Triage::of(&chart, edition).flags;
        let question = self.content.log.questions.get_mut(index).ok_or(Refusal::NoSuchItem)?;
        let text = line(text, MOST_LINE_CHARS)?;
        chart.add(origin, as_fact(index, &question.text, &text));
        question.reply = Some(text);
        let asker = question.hospital;
        self.raise(&[asker], Alert::Reply, now);

        let before = self.restate(chart, edition, now)?;
        let mut amendments = amendment::between(&before, &self.content.patient, origin.at);
        // No field has changed, so nothing else would show hospitals that a flag has.
        let [before, after] =
            [&earlier_flags, &self.content.patient.triage.flags].map(|flags| flags.join("、"));
        if before != after {
            amendments.push(Amendment {
                at: origin.at,
                label: "注意".into(),
                before,
                after,
                is_identity: false,
            });
        }
        if !amendments.is_empty() {
            self.raise_unless_worse(gravity, Alert::Amended, now);
        }
        amendments.into_iter().try_for_each(|amendment| append(&mut self.content.log.amendments, amendment))
    }

    /// The replies to other hospitals' stock questions, each said once, and then its own questions.
    pub fn questions_for(&self, hospital: i64) -> Vec<Question> {
        let (own, others): (Vec<&Question>, Vec<&Question>) =
            self.content.log.questions.iter().partition(|question| question.hospital == hospital);
        let mut shared: Vec<&Question> = Vec::new();
        for question in others {
            let is_answered = question.reply.as_deref().is_some_and(|reply| reply != STILL_CHECKING);
            let is_same = |other: &&Question| other.text == question.text && other.reply == question.reply;
            if is_answered && stock(&question.text).is_some() && !own.iter().chain(&shared).any(is_same) {
                shared.push(question);
            }
        }
        shared.into_iter().chain(own).cloned().collect()
    }
}
