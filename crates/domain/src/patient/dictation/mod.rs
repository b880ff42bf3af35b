//! 話して入力: one sentence fills the form, beside whatever a person enters there.

mod plan;
#[cfg(test)]
mod tests;

use super::details::OnsetDay;
use super::form::{Field, Form};
use crate::code::Code;
use crate::reading::{Report, Said};
use crate::rules::urgency::{Observations, Protocol};
use crate::time::Timestamp;
use plan::{Item, Plan};
use serde::{Deserialize, Serialize};

/// Kept in a phone's draft and never sent. A stored format: new fields need a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Dictation {
    /// As last heard.
    pub sentence: String,
    /// What it put in each field, a value to a line. One that has left the form was taken out by a person.
    written: Form,
    /// 30分前 counts from when it was first said, however the sentence goes on.
    onset_words: String,
    onset_said_at: Timestamp,
}

impl Dictation {
    /// The changes that bring `form` into line with the sentence as it now stands.
    pub fn hear(&mut self, sentence: &str, form: &Form, protocol: &Protocol, now: Timestamp) -> Form {
        let chars: Vec<char> = sentence.chars().collect();
        let (report, seen) = Observations::of_report(sentence, protocol).unwrap_or_default();
        let mut items = plan::items(&chars, &report, protocol);
        items.extend(self.onset(&chars, &report, now));
        let Plan { mut items, is_story_whole } = Plan::choose(&chars, items, &report, &seen, protocol, now);

        let earlier = std::mem::take(&mut self.written);
        let mut filled = form.clone();
        for field in Field::ALL.iter().copied().filter(|field| *field != Field::Event) {
            let is_open = partner(field).is_none_or(|other| {
                let held = form.get(other);
                held.is_empty() || held == earlier.get(other) || values(&items, other).contains(&held)
            });
            self.write(field, &values(&items, field), is_open, &earlier, &mut filled);
        }
        // What a person's entry kept out of its field goes in the story.
        items.retain(|item| {
            self.has_written(item.field, &item.value)
                || parts(&filled, item.field).contains(&item.value.as_str())
        });
        let story = plan::story(&chars, if is_story_whole { &[] } else { &items });
        let story: Vec<&str> = story.lines().collect();
        self.write(Field::Event, &story, true, &earlier, &mut filled);
        self.sentence = sentence.into();
        filled.changes_from(form)
    }

    /// The values in `form` that were read from the sentence, the story included.
    pub fn marks<'a>(&self, form: &'a Form) -> Vec<(Field, &'a str)> {
        let mut marks = Vec::new();
        for field in self.written.fields() {
            for part in parts(form, field) {
                if self.has_written(field, part) {
                    marks.push((field, part));
                }
            }
        }
        marks
    }

    fn has_written(&self, field: Field, value: &str) -> bool {
        self.written.get(field).lines().any(|written| written == value)
    }

    /// Withdraws what is no longer said and adds what is new. What a person put in or took out stays so.
    fn write(&mut self, field: Field, wanted: &[&str], is_open: bool, earlier: &Form, form: &mut Form) {
        let before: Vec<&str> = earlier.get(field).lines().collect();
        let mut held = parts(form, field);
        held.retain(|part| !before.contains(part) || wanted.contains(part));
        let mut written = Vec::new();
        for value in wanted.iter().copied() {
            let has_room = is_open && (held.is_empty() || separator(field).is_some());
            if before.contains(&value) {
                written.push(value);
            } else if has_room && !held.contains(&value) {
                held.push(value);
                written.push(value);
            }
        }
        let text = held.join(separator(field).unwrap_or("\n"));
        form.set(field, text);
        if !written.is_empty() {
            self.written.set(field, written.join("\n"));
        }
    }

    fn onset(&mut self, chars: &[char], report: &Report, now: Timestamp) -> Vec<Item> {
        let said = report.0.iter().find_map(|heard| match heard.said {
            Said::Onset(onset) => Some((onset, heard.span.clone())),
            _ => None,
        });
        let Some((onset, span)) = said else { return Vec::new() };
        let words = plan::words(chars, &span);
        if words != self.onset_words {
            (self.onset_words, self.onset_said_at) = (words, now);
        }
        let Some(at) = onset.at(self.onset_said_at) else { return Vec::new() };
        vec![
            Item { field: Field::OnsetDay, value: OnsetDay::of(at.date(), now).code().into(), span: 0..0 },
            Item { field: Field::OnsetTime, value: at.clock().replace(':', ""), span },
        ]
    }
}

/// Half of a pair is not put beside a person's other half.
fn partner(field: Field) -> Option<Field> {
    Some(match field {
        Field::EstimatedAge => Field::BirthYear,
        Field::OnsetDay => Field::OnsetTime,
        Field::OnsetTime => Field::OnsetDay,
        Field::Systolic => Field::Diastolic,
        Field::Diastolic => Field::Systolic,
        _ => return None,
    })
}

/// `None` for a field that holds one value.
fn separator(field: Field) -> Option<&'static str> {
    match field {
        Field::ComplaintChips | Field::HistoryChips => Some(","),
        Field::Complaint | Field::History | Field::Medicines | Field::Allergies => Some("、"),
        Field::Event => Some("\n"),
        _ => None,
    }
}

fn parts(form: &Form, field: Field) -> Vec<&str> {
    match form.get(field) {
        "" => Vec::new(),
        text => text.split(separator(field).unwrap_or("\n")).collect(),
    }
}

/// Each once.
fn values(items: &[Item], field: Field) -> Vec<&str> {
    let mut values = Vec::new();
    for item in items.iter().filter(|item| item.field == field) {
        if !values.contains(&item.value.as_str()) {
            values.push(item.value.as_str());
        }
    }
    values
}
