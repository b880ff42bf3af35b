//! A form in progress, saved on the phone as it is typed.

use crate::browser::storage::Store;
use crate::browser::{clock, photo};
use domain::patient::form::{Field, Form};
use domain::time::{HOUR, Timestamp};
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
    pub form: Form,
    pub photos: Vec<DraftPhoto>,
    pub window_closes_at: Option<Timestamp>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DraftPhoto {
    pub id: String,
    pub included: bool,
    pub held: bool,
}

impl Draft {
    /// Whether it holds anything beyond what the form starts with.
    pub fn has_content(&self) -> bool {
        !self.photos.is_empty()
            || (self.is_amendment && self.form != Form::default())
            || self
                .form
                .fields()
                .any(|field| !matches!(field, Field::Era | Field::Scale | Field::Areas | Field::Protocol))
    }

    pub fn window_has_closed(&self) -> bool {
        self.window_closes_at.is_some_and(|closes_at| closes_at <= clock::device_now())
    }

    pub fn save(&self) {
        if self.has_content() {
            Store::Device.set(
                &format!("{PREFIX}{}", self.id),
                &Draft { saved_at: clock::device_now(), ..self.clone() },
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

    /// Newest first. Deletes those that have expired.
    pub fn stored() -> Vec<Draft> {
        let now = clock::device_now();
        let (mut kept, expired): (Vec<Draft>, Vec<Draft>) =
            Store::Device.all(PREFIX).into_iter().partition(|draft: &Draft| now - draft.saved_at < KEPT_FOR);
        expired.into_iter().for_each(Draft::discard);
        kept.sort_unstable_by_key(|draft| std::cmp::Reverse(draft.saved_at));
        kept
    }
}
