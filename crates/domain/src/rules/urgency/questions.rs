//! Which unanswered questions would change the result, so that a form can ask only those.

use super::{Assessment, Group, Level, Measure, Observations, Protocol};
use crate::code::Code;

const MOST: usize = 3;
/// The ends of each measure's range.
const EXTREMES: [(Measure, &[u32]); 6] = [
    (Measure::Age, &[0, 40]),
    (Measure::Jcs, &[300]),
    (Measure::Systolic, &[0, 350]),
    (Measure::Spo2, &[0]),
    (Measure::Pulse, &[0, 350]),
    (Measure::Breathing, &[0, 150]),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// A group's id or a measure's code.
    pub id: String,
    pub title: String,
}

impl Protocol {
    /// Findings first, the ones that could change most before the rest, and then one missing measure.
    pub fn questions(&self, seen: &Observations) -> Vec<Question> {
        let now = self.assess(seen);
        let mut groups: Vec<_> =
            self.groups.iter().filter_map(|group| Some((self.stake(group, seen, &now)?, group))).collect();
        let is_missing = |measure| {
            seen.value(measure).is_none() && (measure != Measure::Jcs || seen.value(Measure::Gcs).is_none())
        };
        let measures = EXTREMES.iter().filter(|(measure, values)| {
            let changes = |value: &u32| {
                let mut supposed = seen.clone();
                supposed.measures.push((*measure, *value));
                change(&now, &self.assess(&supposed)).is_some()
            };
            is_missing(*measure) && values.iter().any(changes)
        });
        let mut measures = measures
            .map(|(measure, _)| Question { id: measure.code().into(), title: measure.label().into() })
            .peekable();
        let mut questions = Vec::new();
        while questions.len() < MOST - usize::from(measures.peek().is_some())
            && let Some(best) = (0..groups.len()).rev().max_by_key(|index| groups[*index].0)
        {
            let (_, group) = groups.remove(best);
            questions.push(Question { id: group.id.clone(), title: group.title.clone() });
        }
        questions.into_iter().chain(measures).take(MOST).collect()
    }

    /// The most that an answer could change, if the group is worth asking and has had none.
    fn stake(&self, group: &Group, seen: &Observations, now: &Assessment) -> Option<Change> {
        if seen.answers(group) || !group.suggested_when.as_ref()?.holds(self, seen) {
            return None;
        }
        let open = group.findings.iter().filter(|finding| !seen.denied.contains(&finding.id));
        let changes = open.filter_map(|finding| {
            let mut supposed = seen.clone();
            supposed.findings.push(finding.id.clone());
            change(now, &self.assess(&supposed))
        });
        changes.max()
    }
}

/// Whether the hospitals would differ beyond those for any critical patient, and the new level.
type Change = (bool, Option<Level>);

fn change(now: &Assessment, supposed: &Assessment) -> Option<Change> {
    let mut new_categories =
        supposed.categories.iter().filter(|keyword| !now.categories.contains(keyword)).peekable();
    let has_changed = supposed.level != now.level || new_categories.peek().is_some();
    has_changed
        .then(|| (new_categories.any(|keyword| keyword != crate::rules::standard::CRITICAL), supposed.level))
}
