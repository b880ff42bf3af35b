//! One thing that is known of a patient, and how it is read from the form.

use super::birth;
use super::details::{self, Onset};
use super::form::{Field, Reader};
use super::record::{MAX_ARRIVAL_MINUTES, MAX_NAME_CHARS, MAX_TEXT_CHARS};
use super::vitals::Vitals;
use super::{Declared, Sex};
use crate::code::Code;
use crate::reading::Flag;
use crate::rules::urgency::{Level, Stage};
use crate::time::{Date, MINUTE, Timestamp};
use serde::{Deserialize, Serialize};

/// A stored format. An empty value clears an earlier one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fact {
    /// Free text, such as the name or the complaint, with any tapped words before it.
    Text(Field, String),
    Birth(Option<Date>),
    EstimatedAge(Option<u32>),
    Sex(Option<Sex>),
    Declared(Option<Declared>),
    Onset(Option<Onset>),
    ArrivesAt(Option<Timestamp>),
    Findings(Vec<String>),
    Vitals(Vitals),
    /// Replaces the set in this entry.
    VitalsCorrected(usize, Option<Vitals>),
    /// The crew's own word, over the protocol's.
    Urgency(Option<Level>),
    Reply(Reply),
}

/// What a reply to a hospital's question says of the patient. A stored format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reply {
    /// Its place in the case's log. A later reply to the same question replaces this one.
    pub question: usize,
    /// The flag that the crew said yes to.
    pub affirms: Option<Flag>,
    pub text: String,
    pub is_background: bool,
}

impl Field {
    /// The field that stands for the fact that this one is part of.
    pub(super) fn topic(self) -> Field {
        match self {
            Field::Era | Field::BirthMonth | Field::BirthDay => Field::BirthYear,
            Field::ComplaintChips => Field::Complaint,
            Field::HistoryChips => Field::History,
            Field::OnsetDay => Field::OnsetTime,
            _ => self,
        }
    }
}

impl Fact {
    /// A later fact on the same topic replaces it. Sets of vital signs add up instead.
    pub(super) fn topic(&self) -> Option<Field> {
        Some(match self {
            Fact::Text(field, _) => *field,
            Fact::Birth(_) => Field::BirthYear,
            Fact::EstimatedAge(_) => Field::EstimatedAge,
            Fact::Sex(_) => Field::Sex,
            Fact::Declared(_) => Field::Declared,
            Fact::Onset(_) => Field::OnsetTime,
            Fact::ArrivesAt(_) => Field::ArrivalMinutes,
            Fact::Findings(_) => Field::Findings,
            Fact::Urgency(_) => Field::Urgency,
            Fact::Vitals(_) | Fact::VitalsCorrected(..) | Fact::Reply(_) => return None,
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        match self {
            Fact::Text(_, text) => text.is_empty(),
            Fact::Findings(ids) => ids.is_empty(),
            Fact::Birth(None) | Fact::EstimatedAge(None) | Fact::Sex(None) | Fact::Declared(None) => true,
            Fact::Onset(None) | Fact::ArrivesAt(None) | Fact::Urgency(None) => true,
            _ => false,
        }
    }

    /// Times are read against `typed_at`. `None` for a field that is no topic of the chart.
    pub(super) fn read(topic: Field, reader: &mut Reader, typed_at: Timestamp) -> Option<Fact> {
        let text = |text| Fact::Text(topic, text);
        Some(match topic {
            Field::Name => text(reader.text(topic, MAX_NAME_CHARS)),
            Field::Address => text(reader.text(topic, MAX_TEXT_CHARS)),
            Field::Complaint => {
                text(details::chips_and_text(reader, Field::ComplaintChips, topic, MAX_TEXT_CHARS))
            }
            Field::History => {
                text(details::chips_and_text(reader, Field::HistoryChips, topic, MAX_TEXT_CHARS))
            }
            Field::Category => text(reader.form.get(topic).chars().take(100).collect()),
            Field::BirthYear => Fact::Birth(birth::read(reader, typed_at.date())),
            Field::EstimatedAge => Fact::EstimatedAge(reader.number(topic, birth::MAX_AGE)),
            Field::Sex => Fact::Sex(reader.choice(topic)),
            Field::Declared => Fact::Declared(reader.choice(topic)),
            Field::OnsetTime => Fact::Onset(Onset::read(reader, typed_at, None)),
            Field::Findings => Fact::Findings(reader.form.ticked(topic).map(|id| id.trim().into()).collect()),
            Field::Urgency => Fact::Urgency(
                Level::from_code(reader.form.get(topic))
                    .filter(|level| Stage::Field.levels().contains(level)),
            ),
            Field::ArrivalMinutes => {
                let minutes = reader.number(topic, MAX_ARRIVAL_MINUTES);
                Fact::ArrivesAt(minutes.map(|minutes| typed_at + i64::from(minutes) * MINUTE))
            }
            _ if details::is_detail(topic) => text(details::read(reader, topic)),
            _ => return None,
        })
    }
}
