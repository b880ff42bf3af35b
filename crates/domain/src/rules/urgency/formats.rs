//! The protocols that ship, and a protocol as an older phone can read it.

use super::{Condition, Measure, Protocol, Stage};

/// What this release's screens can read. Releases 0.1.0 and 0.2.0 read format 1, and refuse any other key.
pub const FORMAT: u32 = 2;

impl Protocol {
    /// None ships for self-assessment.
    pub fn shipped_text(stage: Stage) -> Option<&'static str> {
        match stage {
            Stage::Field => Some(include_str!("../../../../../data/protocols/field.json")),
            Stage::Call => Some(include_str!("../../../../../data/protocols/call.json")),
            Stage::Advice => Some(include_str!("../../../../../data/protocols/advice.json")),
            Stage::SelfCheck => None,
        }
    }

    pub fn shipped(stage: Stage) -> Option<Protocol> {
        serde_json::from_str(Protocol::shipped_text(stage)?).ok()
    }

    /// Those that earlier releases shipped. A case that one of them judged keeps it.
    pub fn superseded() -> impl Iterator<Item = Protocol> {
        let files = [include_str!("../../../../../data/protocols/field-2026.1.json")];
        files.into_iter().filter_map(|file| serde_json::from_str(file).ok())
    }

    /// Without what format 1 cannot say. The server still judges by the whole.
    pub fn in_first_format(mut self) -> Protocol {
        let is_later = |condition: &Condition| {
            condition.has_part(|part| match part {
                Condition::AtLeast(measure, _)
                | Condition::Below(measure, _)
                | Condition::Measured(measure) => *measure > Measure::Temperature,
                part => matches!(part, Condition::Flag(_) | Condition::Level(_)),
            })
        };
        self.groups.retain(|group| !group.unlisted);
        for group in &mut self.groups {
            group.suggested_when.take_if(|when| is_later(when));
            for finding in &mut group.findings {
                (finding.words, finding.except, finding.lasting) = Default::default();
            }
        }
        self.rules.retain(|rule| !rule.when.as_ref().is_some_and(is_later));
        self.complete_when.take_if(|when| is_later(when));
        Protocol { minor_when: None, child_note: String::new(), counts: Vec::new(), ..self }
    }
}
