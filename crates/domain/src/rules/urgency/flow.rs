//! The stages before the field ask one question at a time. The level comes from the same engine.

use super::{Finding, Group, Level, Observations, Protocol};

/// How far a flow has got.
pub struct Walk<'a> {
    pub answered: Vec<(&'a Group, &'a Finding)>,
    /// `None` once it has ended.
    pub question: Option<&'a Group>,
    /// A floor, until the flow ends without handing over.
    pub level: Option<Level>,
    /// It ended where the protocol has no more to say, so a person decides.
    pub hands_over: bool,
}

impl Protocol {
    /// Follows `answers`, each a finding's id, for as long as each fits its question.
    pub fn walk(&self, answers: &[String]) -> Walk<'_> {
        let (mut answered, mut question) = (Vec::new(), self.groups.first());
        for answer in answers {
            let Some((group, finding)) = question.and_then(|group| {
                Some((group, group.findings.iter().find(|finding| finding.id == *answer)?))
            }) else {
                break;
            };
            answered.push((group, finding));
            question = self.group(&finding.next);
        }
        let hands_over = answered.last().is_some_and(|(_, finding)| finding.hand_over);
        let seen = Observations { findings: answers[..answered.len()].to_vec(), ..Observations::default() };
        let is_concluded = question.is_none() && !hands_over;
        let level = self.assess(&seen).level.filter(|level| is_concluded || !level.reassures());
        Walk { answered, question, level, hands_over }
    }
}
