//! What is known of a case.

use super::exchange::{Call, CallResult, CrewAlarm, Note, Progress, Question};
use super::outcome::Recorded;
use super::request_log::Outline;
use super::standing::Word;
use super::{
    Access, Alert, Answer, CaseNumber, CaseState, Circle, Ending, News, PhotoFate, Policy, Reason, Refusal,
};
use crate::entry::Entry;
use crate::patient::amendment::Amendment;
use crate::patient::chart::Chart;
use crate::patient::form::Form;
use crate::patient::triage::Triage;
use crate::patient::{CheckedForm, Patient};
use crate::place::{Place, Position};
use crate::rules::urgency::{Edition, Level};
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Of each kind of thing that a case collects: questions, notes, calls, vitals, corrections.
pub const MOST_ITEMS: usize = 200;

#[derive(Clone)]
pub struct Case {
    pub number: CaseNumber,
    pub version: i64,
    pub crew: i64,
    /// The crew's area.
    pub area: i64,
    pub area_name: String,
    pub policy: Policy,
    pub state: CaseState,
    pub content: Content,
    pub recipients: Vec<Recipient>,
    /// What the steps taken since it was read have left to send.
    pub news: Vec<News>,
}

/// The encrypted part of a case, stored as JSON. New fields need a default.
#[derive(Clone, Serialize, Deserialize)]
pub struct Content {
    /// False for a case that release 0.1.0 or 0.2.0 stored, until it is upgraded.
    #[serde(default)]
    pub has_entries: bool,
    #[serde(default)]
    pub chart: Chart,
    /// What the chart adds up to, as its protocol judged it. Only ever replaced as a whole.
    pub patient: Patient,
    /// As last typed, so that a correction can be laid over it.
    pub form: Form,
    /// When the form was filled in, which is before registration if it had to wait for a signal.
    pub entered_at: Timestamp,
    /// When the crew reached the patient, if it said.
    #[serde(default)]
    pub contact_at: Option<Timestamp>,
    pub place: Option<Place>,
    /// Where the crew's SMS go.
    pub phone: Option<String>,
    #[serde(default)]
    pub log: Log,
}

impl Content {
    pub fn new(checked: CheckedForm, form: &Form, edition: &Edition, entered_at: Timestamp) -> Content {
        Content {
            has_entries: true,
            patient: Patient { triage: Triage::of(&checked.chart, edition), ..checked.patient },
            chart: checked.chart,
            form: form.clone().worth_keeping(),
            entered_at,
            contact_at: None,
            place: None,
            phone: None,
            log: Log::default(),
        }
    }
}

/// What has happened since registration.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Log {
    pub amendments: Vec<Amendment>,
    /// By hospital, oldest first.
    pub words: Vec<Entry<(i64, Word)>>,
    /// Who at a hospital gave each of its words, by the word's id.
    pub authors: BTreeMap<usize, String>,
    /// By hospital, for as long as its yes stands.
    pub instructions: BTreeMap<i64, String>,
    /// By hospital, the start of the 医師に確認中 that it was last reminded of.
    pub reminded_consults: BTreeMap<i64, Timestamp>,
    /// The users on whose own phones the case was put.
    pub asked_doctors: Vec<i64>,
    /// By hospital, the patient as they were when it last lost sight of the case.
    pub last_outlines: BTreeMap<i64, Outline>,
    pub questions: Vec<Question>,
    pub notes: Vec<Note>,
    pub calls: Vec<Call>,
    pub photo_fates: BTreeMap<String, PhotoFate>,
    pub withdrawals: Vec<(i64, Timestamp)>,
    pub progress: Progress,
    /// The destination outside Hanso.
    pub elsewhere: String,
    pub alarm: Option<CrewAlarm>,
    pub crew_heard_at: Option<Timestamp>,
    pub prompted_at: Option<Timestamp>,
    /// When hospitals were last alerted to a critical case, and how many repeats that was.
    pub alerted: Option<(Timestamp, u32)>,
    pub circle: Circle,
    pub widened_at: Option<Timestamp>,
    /// The standard's category, as of the latest correction.
    pub category: String,
    /// All that apply, `category` first.
    pub categories: Vec<String>,
    pub first_answer_at: Option<Timestamp>,
    /// Of the confirmation that still stands.
    pub confirmed_at: Option<Timestamp>,
    /// Whether the standard ruled the destination out when it was chosen.
    pub is_outside_standard: Option<bool>,
    pub call_level: Option<Level>,
    pub advice_level: Option<Level>,
    pub outcome: Option<Recorded>,
    /// By hospital.
    pub chart_numbers: BTreeMap<i64, String>,
}

/// A hospital that was told of a case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipient {
    pub hospital: i64,
    pub name: String,
    pub hotline: Option<String>,
    pub muted: Vec<Alert>,
    pub area: i64,
    pub area_name: String,
    pub is_secondary: bool,
    pub is_tertiary: bool,
    pub position: Option<Position>,
    pub notified_at: Timestamp,
    /// Follows from its words. A withdrawal leaves it as it was.
    pub answer: Option<Answer>,
    pub reason: Option<Reason>,
    pub answered_at: Option<Timestamp>,
    pub seen_at: Option<Timestamp>,
    pub alerted_at: Option<Timestamp>,
    pub alert: Option<Alert>,
    pub alert_version: i64,
    pub dismissed_at: Option<Timestamp>,
}

impl Case {
    pub fn recipient(&self, hospital: i64) -> Result<&Recipient, Refusal> {
        self.recipients.iter().find(|to| to.hospital == hospital).ok_or(Refusal::NotRecipient)
    }

    pub(super) fn recipient_mut(&mut self, hospital: i64) -> Result<&mut Recipient, Refusal> {
        self.recipients.iter_mut().find(|to| to.hospital == hospital).ok_or(Refusal::NotRecipient)
    }

    pub fn hospital_name(&self, hospital: i64) -> &str {
        self.recipient(hospital).map_or("", |to| &to.name)
    }

    /// Those that are not dismissed and pass `test`.
    pub fn hospitals_where(&self, test: impl Fn(&Recipient) -> bool) -> Vec<i64> {
        self.recipients
            .iter()
            .filter(|to| to.dismissed_at.is_none() && test(to))
            .map(|to| to.hospital)
            .collect()
    }

    pub fn access(&self, hospital: i64, now: Timestamp) -> Result<Access, Refusal> {
        match self.recipient(hospital)?.dismissed_at {
            Some(_) => Err(Refusal::Dismissed),
            None => self.state.access(hospital, now),
        }
    }

    pub fn is_critical(&self) -> bool {
        let patient = &self.content.patient;
        patient.findings.declared.is_some()
            || patient.triage.level().is_some_and(|level| level.colour() == Level::Red)
    }

    /// Call on reading a case from storage.
    pub fn upgrade(&mut self) {
        let content = &mut self.content;
        if !std::mem::replace(&mut content.has_entries, true) {
            content.chart = Chart::of_summary(
                &content.patient,
                &content.form,
                &content.log.amendments,
                content.entered_at,
            );
            self.gather_words();
        }
    }

    /// Time on scene counts from here.
    pub fn contact_at(&self) -> Timestamp {
        self.content.contact_at.unwrap_or(self.content.entered_at)
    }

    /// The hospital that the patient was, or is being, taken to.
    pub fn receiver(&self) -> Option<i64> {
        let went = matches!(self.state.ending, None | Some(Ending::HandedOver | Ending::Lapsed));
        self.state.destination().filter(|_| went)
    }

    pub fn calls_made(&self) -> impl Iterator<Item = &Call> {
        self.content.log.calls.iter().filter(|call| call.result != Some(CallResult::NotMade))
    }

    /// One recorded by a hospital that the patient did not go to after all does not count.
    pub fn outcome(&self) -> Option<&Recorded> {
        self.content.log.outcome.as_ref().filter(|recorded| Some(recorded.hospital) == self.receiver())
    }
}

/// Keeps one case from growing without end.
pub(super) fn append<T>(list: &mut Vec<T>, item: T) -> Result<(), Refusal> {
    if list.len() >= MOST_ITEMS {
        return Err(Refusal::TooManyItems);
    }
    list.push(item);
    Ok(())
}

/// Some text, and no more than `most` characters of it.
pub(super) fn line(text: &str, most: usize) -> Result<String, Refusal> {
    match text.trim() {
        text if (1..=most).contains(&text.chars().count()) => Ok(text.into()),
        _ => Err(Refusal::Length(most)),
    }
}
