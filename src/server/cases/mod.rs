//! One patient's transport. A [`Case`] leaves this module only as a view for one audience.

mod alerting;
mod amend;
mod announce;
mod circle;
mod console;
mod crew_step;
mod edit;
mod figures;
mod hospital_step;
mod moves;
mod open;
pub mod outcomes;
mod place;
pub mod records;
mod register;
pub mod retention;
mod selection;
mod store;
pub mod timers;
mod views;

pub use amend::note_photo;
pub use console::open_console;
pub use crew_step::crew_step;
pub use edit::Edit;
pub use figures::revise_call_level;
pub use hospital_step::hospital_step;
pub use open::{
    load_as_crew, may_see_photo, open_all_as_crew, open_as_crew, open_as_hospital, open_board, open_desk,
};
pub use place::warm_up;
pub use register::{check_phone, register};
pub use store::load;

use super::db::row;
use crate::api::crew::{CrewName, Hotline, PhotoChoice, Recipient};
use crate::api::{ErrorCode, Result};
use crate::domain::alert::Alert;
use crate::domain::amendment::Amendment;
use crate::domain::case::{Answer, CaseState, Reason};
use crate::domain::case_number::CaseNumber;
use crate::domain::exchange::{Call, CrewAlarm, Note, Progress, Question};
use crate::domain::form::Form;
use crate::domain::patient::Patient;
use crate::domain::place::Place;
use crate::domain::time::Timestamp;
use crate::domain::urgency::Level;
use serde::{Deserialize, Serialize};

/// Of each kind of thing that a case collects: questions, notes, calls, vitals, corrections.
const MOST_ITEMS: usize = 200;

pub struct Case {
    number: CaseNumber,
    version: i64,
    crew: CrewName,
    region: i64,
    /// The crew's area.
    area: i64,
    area_name: String,
    policy: circle::Policy,
    state: CaseState,
    content: Content,
    recipients: Vec<Asked>,
    photos: Vec<PhotoChoice>,
}

/// The encrypted part of a case, stored as JSON. New fields need a default.
#[derive(Serialize, Deserialize)]
struct Content {
    patient: Patient,
    /// As last typed, so that a correction can be laid over it.
    form: Form,
    /// When the form was filled in, which is before registration if it had to wait for a signal.
    entered_at: Timestamp,
    place: Option<Place>,
    /// Where the crew's SMS go.
    phone: Option<String>,
    #[serde(default)]
    log: Log,
}

/// What has happened since registration.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Log {
    amendments: Vec<Amendment>,
    questions: Vec<Question>,
    notes: Vec<Note>,
    calls: Vec<Call>,
    withdrawals: Vec<(i64, Timestamp)>,
    progress: Progress,
    /// The destination outside Hanso.
    elsewhere: String,
    alarm: Option<CrewAlarm>,
    crew_heard_at: Option<Timestamp>,
    prompted_at: Option<Timestamp>,
    /// When hospitals were last alerted to a critical case, and how many repeats that was.
    alerted: Option<(Timestamp, u32)>,
    circle: circle::Circle,
    widened_at: Option<Timestamp>,
    /// The standard's category, as of the latest correction.
    category: String,
    first_answer_at: Option<Timestamp>,
    /// Of the confirmation that still stands.
    confirmed_at: Option<Timestamp>,
    /// Whether the standard ruled the destination out when it was chosen.
    is_outside_standard: Option<bool>,
    call_level: Option<Level>,
    advice_level: Option<Level>,
    outcome: Option<outcomes::Recorded>,
    /// By hospital.
    chart_numbers: std::collections::BTreeMap<i64, String>,
}

row! {
    /// A hospital that was told of a case.
    #[derive(Clone, Default, PartialEq)]
    struct Asked {
        case_id: CaseNumber,
        hospital_id: i64,
        name: String,
        hotline: Option<String>,
        muted_alerts: String,
        area_id: i64,
        area_name: String,
        tier: Option<String>,
        latitude: Option<f64>,
        longitude: Option<f64>,
        notified_at: Timestamp,
        answer: Option<Answer>,
        reason: Option<Reason>,
        answered_at: Option<Timestamp>,
        seen_at: Option<Timestamp>,
        alerted_at: Option<Timestamp>,
        alert: Option<Alert>,
        alert_version: i64,
        dismissed_at: Option<Timestamp>,
    }
}

impl Asked {
    fn shown(&self) -> Recipient {
        Recipient {
            hospital: Hotline { id: self.hospital_id, name: self.name.clone(), phone: self.hotline.clone() },
            answer: self.answer,
            reason: self.reason,
            answered_at: self.answered_at,
            seen_at: self.seen_at,
            dismissed: self.dismissed_at.is_some(),
            is_alerted: self.alerted_at.is_some(),
            why: String::new(),
            caveat: String::new(),
        }
    }
}

impl Case {
    pub fn number(&self) -> CaseNumber {
        self.number
    }

    pub fn hospitals(&self) -> impl Iterator<Item = i64> {
        self.recipients.iter().map(|asked| asked.hospital_id)
    }

    /// Those that are not dismissed and pass `test`.
    fn hospitals_where(&self, test: impl Fn(&Asked) -> bool) -> Vec<i64> {
        self.recipients
            .iter()
            .filter(|asked| asked.dismissed_at.is_none() && test(asked))
            .map(|asked| asked.hospital_id)
            .collect()
    }

    fn asked(&self, hospital: i64) -> Result<&Asked> {
        self.recipients.iter().find(|asked| asked.hospital_id == hospital).ok_or_else(store::no_such_case)
    }

    fn asked_mut(&mut self, hospital: i64) -> Result<&mut Asked> {
        self.recipients.iter_mut().find(|asked| asked.hospital_id == hospital).ok_or_else(store::no_such_case)
    }

    fn is_critical(&self) -> bool {
        let patient = &self.content.patient;
        patient.findings.declared.is_some()
            || patient.triage.level().is_some_and(|level| level.colour() == Level::Red)
    }

    /// Those that want news of an unplaced patient: alerted or willing, and not refusing.
    fn interested(&self) -> Vec<i64> {
        self.hospitals_where(|asked| {
            self.answer_of(asked).map_or(asked.alerted_at.is_some(), |answer| answer == Answer::Able)
        })
    }
}

/// Keeps one case from growing without end.
fn append<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    if list.len() >= MOST_ITEMS {
        return Err(
            ErrorCode::TooLarge.saying(format!("同じ種類の記録は、1人の患者につき{MOST_ITEMS}件までです。"))
        );
    }
    list.push(item);
    Ok(())
}

/// Some text, and no more than `most` characters of it.
fn line(text: &str, most: usize) -> Result<String> {
    match text.trim() {
        text if (1..=most).contains(&text.chars().count()) => Ok(text.into()),
        _ => Err(ErrorCode::Invalid.saying(format!("1〜{most}文字で入力してください。"))),
    }
}
