//! What the crew reports about a patient. Every part may be unknown.

use super::birth::{self, Age};
use super::details;
use super::form::{Field, Form, Reader};
use super::triage::Triage;
use super::vitals::Vitals;
use crate::code::{Code, codes};
use crate::phone;
use crate::time::{Date, MINUTE, Timestamp};
use serde::{Deserialize, Serialize};

pub(super) const MAX_NAME_CHARS: usize = 100;
pub(super) const MAX_TEXT_CHARS: usize = 2000;
pub(super) const MAX_ARRIVAL_MINUTES: u32 = 600;

codes! {
    pub enum Sex {
        Male = "male", "男性";
        Female = "female", "女性";
        Unknown = "unknown", "性別不明";
    }
}

codes! {
    /// The crew's own word that there is no time for the form.
    pub enum Declared {
        Arrest = "cpa", "CPA";
        Critical = "critical", "重篤";
    }
}

/// Reaches only the hospital that has confirmed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub birth: Option<Date>,
    /// Often the patient's home.
    pub address: String,
}

/// Reaches every hospital that is asked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub age: Age,
    pub sex: Sex,
    pub complaint: String,
    pub history: String,
    pub declared: Option<Declared>,
    pub arrives_at: Option<Timestamp>,
}

impl Findings {
    /// `76歳 男性`
    pub fn age_and_sex(&self) -> String {
        format!("{} {}", self.age, self.sex.label())
    }

    /// Label and text. The details follow when there are any.
    pub fn facts(&self, details: &[(Field, String)]) -> Facts {
        let mut facts = vec![
            ("年齢・性別", self.age_and_sex()),
            ("主訴", self.complaint.clone()),
            ("既往歴", self.history.clone()),
        ];
        facts.extend(self.declared.map(|declared| ("救急隊の判断", declared.label().into())));
        facts.extend(details.iter().map(|(field, text)| (field.label(), text.clone())));
        facts.extend(self.arrives_at.map(|at| ("到着予定", at.clock())));
        facts
    }
}

pub type Facts = Vec<(&'static str, String)>;

impl Identity {
    /// `text` without the full name, for a crew that typed it into the wrong box. Parts of a name
    /// are left, since they can be clinical words too.
    pub fn hide_in(&self, text: &mut String) {
        let parts: Vec<&str> = self.name.split_whitespace().collect();
        if parts.concat().chars().count() >= 3 {
            for space in ["", " ", "　"] {
                *text = text.replace(&parts.join(space), "（氏名）");
            }
        }
    }

    pub fn facts(&self) -> Facts {
        let mut facts =
            vec![("氏名", self.name.clone()), ("生年月日", self.birth.map(birth::show).unwrap_or_default())];
        facts.extend((!self.address.is_empty()).then(|| ("現場の住所", self.address.clone())));
        facts
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patient {
    pub identity: Identity,
    pub findings: Findings,
    pub details: Vec<(Field, String)>,
    /// Oldest first.
    pub vitals: Vec<Vitals>,
    /// Set by whoever has the protocol, after reading the rest.
    pub triage: Triage,
}

impl Patient {
    /// Everything but the vital signs, the identity included.
    pub fn facts(&self) -> Facts {
        [self.identity.facts(), self.findings.facts(&self.details), self.triage.facts()].concat()
    }

    pub fn read(reader: &mut Reader, now: Timestamp) -> Patient {
        let birth = birth::read(reader, now.date());
        let estimate = reader.number(Field::EstimatedAge, birth::MAX_AGE).map(Age::Estimated);
        Patient {
            identity: Identity {
                name: reader.text(Field::Name, MAX_NAME_CHARS),
                birth,
                address: reader.text(Field::Address, MAX_TEXT_CHARS),
            },
            findings: Findings {
                age: birth.map(|birth| Age::on(now.date(), birth)).or(estimate).unwrap_or_default(),
                sex: reader.choice(Field::Sex).unwrap_or(Sex::Unknown),
                complaint: details::chips_and_text(
                    reader,
                    Field::ComplaintChips,
                    Field::Complaint,
                    MAX_TEXT_CHARS,
                ),
                history: details::chips_and_text(reader, Field::HistoryChips, Field::History, MAX_TEXT_CHARS),
                declared: reader.choice(Field::Declared),
                arrives_at: reader
                    .number(Field::ArrivalMinutes, MAX_ARRIVAL_MINUTES)
                    .map(|minutes| now + i64::from(minutes) * MINUTE),
            },
            details: details::read(reader, now),
            triage: Triage::default(),
            vitals: Vitals::read(reader, now).into_iter().collect(),
        }
    }
}

/// Where the crew wants its SMS.
#[derive(Clone, Debug, PartialEq)]
pub enum SmsTo {
    /// The number registered for this crew.
    Registered,
    Number(String),
    Nobody,
}

impl SmsTo {
    pub fn read(reader: &mut Reader) -> SmsTo {
        let predicate = "は携帯電話の番号を入力してください。SMSが不要なら「+」と入力します";
        let typed = reader.parsed(Field::Phone, predicate, |text| {
            match crate::number::narrow(text) == phone::NO_SMS {
                true => Some(SmsTo::Nobody),
                false => phone::parse_mobile(text).map(SmsTo::Number),
            }
        });
        typed.unwrap_or(SmsTo::Registered)
    }
}

/// A whole form, checked as far as it can be without the register of phone numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub patient: Patient,
    pub areas: Vec<i64>,
    pub sms_to: SmsTo,
}

impl Entry {
    pub fn parse(form: &Form, now: Timestamp) -> Result<Entry, Vec<super::form::FieldError>> {
        let mut reader = Reader::new(form);
        let patient = Patient::read(&mut reader, now);
        let areas: Vec<i64> = form.ticked(Field::Areas).filter_map(|id| id.parse().ok()).collect();
        if areas.is_empty() {
            reader.refuse::<()>(Field::Areas, "を1つ以上選んでください");
        }
        let sms_to = SmsTo::read(&mut reader);
        reader.finish(Entry { patient, areas, sms_to })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: Timestamp = Timestamp(1_797_730_000_000);

    #[test]
    fn every_patient_field_may_be_unknown() {
        let entry = Entry::parse(&Form::from([(Field::Areas, "1,2")]), NOW).unwrap();
        assert_eq!((entry.patient.findings.age, entry.patient.findings.sex), (Age::Unknown, Sex::Unknown));
        assert_eq!((entry.areas, entry.sms_to), (vec![1, 2], SmsTo::Registered));
        assert!(entry.patient.vitals.is_empty());
    }

    #[test]
    fn a_name_keeps_its_variant_kanji() {
        let name = "\u{FA19}田　ﾀﾛｳ";
        let form = Form::from([(Field::Areas, "1"), (Field::Name, name), (Field::Phone, "＋ ")]);
        let entry = Entry::parse(&form, NOW).unwrap();
        assert_eq!(entry.patient.identity.name, name);
        assert_eq!(entry.sms_to, SmsTo::Nobody);
    }

    #[test]
    fn problems_come_in_the_order_of_the_form() {
        let long = "あ".repeat(MAX_TEXT_CHARS + 1);
        let form = Form::from([(Field::Phone, "123"), (Field::Complaint, &long), (Field::BirthDay, "3")]);
        let fields: Vec<_> = Entry::parse(&form, NOW).unwrap_err().iter().map(|e| e.field).collect();
        assert_eq!(fields, [Field::BirthYear, Field::Complaint, Field::Areas, Field::Phone]);
    }
}
