//! A form in progress, saved on the phone as it is typed.

use super::moment::Moment;
use crate::browser::storage::Store;
use crate::browser::{clock, photo};
use domain::code::Code;
use domain::patient::details::{Onset, OnsetDay};
use domain::patient::dictation::Dictation;
use domain::patient::form::{Field, Form, Reader};
use domain::time::{HOUR, MINUTE, Timestamp};
use serde::{Deserialize, Serialize};

const PREFIX: &str = "hanso.draft.";
const THIS_TAB: &str = "hanso.draft";
const KEPT_FOR: i64 = 3 * HOUR;

/// A stored format: new fields need a default.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Draft {
    /// A correction to a registered case. Its form holds only the changes, and its photos have no window.
    pub is_amendment: bool,
    pub id: String,
    pub saved_at: Timestamp,
    pub saved_offset: Option<i64>,
    pub form: Form,
    pub photos: Vec<DraftPhoto>,
    pub window_closes_at: Option<Timestamp>,
    pub window_offset: Option<i64>,
    /// The 119 call as it was taken in, to tell its words from the crew's.
    pub call: Form,
    /// The crew's first input or photo.
    pub began: Option<Moment>,
    /// How long before that the crew says that it reached the patient.
    pub contact_lead_ms: i64,
    pub onset_typed: Option<Moment>,
    /// 話して入力 as typed, which may be ahead of what `dictation` has heard.
    pub sentence: String,
    pub dictation: Dictation,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DraftPhoto {
    pub id: String,
    pub included: bool,
    pub held: bool,
}

/// The rest are settings, or have a value before anything is typed.
pub fn is_about_patient(field: Field) -> bool {
    !matches!(field, Field::Era | Field::Scale | Field::Areas | Field::Protocol | Field::Phone)
}

impl Draft {
    /// Whether it holds anything beyond what the form starts with.
    pub fn has_content(&self) -> bool {
        !self.photos.is_empty()
            || !self.sentence.is_empty()
            || (self.is_amendment && self.form != Form::default())
            || self.form.fields().any(|field| is_about_patient(field) || field == Field::Phone)
    }

    pub fn saved(&self) -> Moment {
        Moment { at: self.saved_at, offset: self.saved_offset }
    }

    pub fn looks_expired(&self) -> bool {
        self.saved().age() >= KEPT_FOR
    }

    pub fn note_contact(&mut self) {
        self.began.get_or_insert_with(Moment::now);
    }

    /// How long ago the crew reached the patient.
    pub fn contact_ms(&self) -> i64 {
        // Any longer, and it is the clock that has jumped.
        self.began.map(Moment::age).filter(|age| *age < 2 * KEPT_FOR).unwrap_or(0) + self.contact_lead_ms
    }

    /// The form, with the day of onset that means now what the crew meant when it typed the onset.
    pub fn form_now(&self) -> Form {
        match self.onset_typed {
            Some(typed) => keeping_onset_day(&self.form, typed.time(), clock::server_now()),
            None => self.form.clone(),
        }
    }

    pub fn close_window_in(&mut self, left_ms: i64) {
        self.window_closes_at = Some(clock::device_now() + left_ms);
        self.window_offset = clock::offset();
    }

    /// A clock that is known to have jumped forward takes no time off. The server has the last word.
    pub fn window_left(&self) -> Option<i64> {
        let left = self.window_closes_at? - clock::device_now();
        let jump = self.window_offset.zip(clock::offset()).map_or(0, |(then, now)| then - now);
        Some(if jump >= MINUTE { left + jump } else { left })
    }

    pub fn window_has_closed(&self) -> bool {
        self.window_left().is_some_and(|left| left <= 0)
    }

    pub fn save(&self) {
        if self.has_content() {
            Store::Device.set(
                &format!("{PREFIX}{}", self.id),
                &Draft { saved_at: clock::device_now(), saved_offset: clock::offset(), ..self.clone() },
            );
            Store::Tab.set(THIS_TAB, &self.id);
        } else {
            self.remove();
        }
    }

    /// Leaves the photos, which the outbox may still need.
    pub fn remove(&self) {
        Store::Device.remove(&format!("{PREFIX}{}", self.id));
    }

    pub fn drop_photos(&mut self) {
        self.photos.drain(..).for_each(|dropped| photo::forget(&dropped.id));
    }

    pub fn discard(mut self) {
        self.drop_photos();
        self.remove();
    }

    /// Whether this tab was typing it before a reload.
    pub fn is_this_tabs(&self) -> bool {
        Store::Tab.get::<String>(THIS_TAB).is_some_and(|id| id == self.id)
    }

    /// A reload then offers this tab's draft, and does not restore it.
    pub fn leave_tab() {
        Store::Tab.remove(THIS_TAB);
    }

    /// Newest first.
    pub fn stored() -> Vec<Draft> {
        let mut all: Vec<Draft> = Store::Device.all(PREFIX);
        all.sort_unstable_by_key(|draft| std::cmp::Reverse(draft.saved_at));
        all
    }

    /// Only those that the server's clock says are old.
    pub async fn discard_expired() {
        for draft in Draft::stored() {
            // It may have been taken up again while the server was being asked.
            if clock::has_expired(draft.saved_at, draft.saved_offset, KEPT_FOR).await
                && Draft::stored().contains(&draft)
            {
                draft.discard();
            }
        }
    }
}

fn keeping_onset_day(form: &Form, typed_at: Timestamp, now: Timestamp) -> Form {
    let read = |at| Onset::read(&mut Reader::new(form), at, None);
    let mut kept = form.clone();
    let date = match read(typed_at) {
        meant if meant == read(now) => return kept,
        Some(Onset::At(at)) => at.date(),
        Some(Onset::On(date)) => date,
        _ => return kept,
    };
    kept.set(Field::OnsetDay, OnsetDay::of(date, now).code());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use domain::time::Date;

    #[test]
    fn an_onset_keeps_the_day_that_it_had_when_it_was_typed() {
        let midnight = Date::new(2026, 12, 20).unwrap().midnight();
        // In minutes from midnight.
        for (day, time, typed, registered, sent) in [
            ("today", "2340", -5, 5, "yesterday"),
            ("today", "", -5, 5, "yesterday"),
            ("yesterday", "1800", -5, 5, "earlier"),
            ("", "0010", -5, 15, "yesterday"),
            ("", "0930", 540, 580, "yesterday"),
            ("", "2340", -5, 5, ""),
            ("today", "0900", 550, 560, "today"),
            ("unknown", "", -5, 5, "unknown"),
        ] {
            let form = Form::from([(Field::OnsetDay, day), (Field::OnsetTime, time)]);
            let kept = keeping_onset_day(&form, midnight + typed * MINUTE, midnight + registered * MINUTE);
            assert_eq!((kept.get(Field::OnsetDay), kept.get(Field::OnsetTime)), (sent, time), "{day} {time}");
        }
    }
}
