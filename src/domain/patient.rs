//! What the crew reports about a patient. Every part may be unknown.

use super::birth::{self, Age};
use super::code::{Code, codes};
use super::form::{Field, Form, Reader};
use super::phone;
use super::time::{Date, Timestamp};
use super::vitals::Vitals;
use serde::{Deserialize, Serialize};

const MAX_NAME_CHARS: usize = 100;
const MAX_TEXT_CHARS: usize = 2000;

codes! {
    pub enum Sex {
        Male = "male", "男性";
        Female = "female", "女性";
        Unknown = "unknown", "性別不明";
    }
}

/// Reaches only the hospital that has confirmed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub birth: Option<Date>,
}

/// Reaches every hospital that is asked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub age: Age,
    pub sex: Sex,
    pub complaint: String,
    pub history: String,
}

impl Findings {
    /// `76歳 男性`
    pub fn age_and_sex(&self) -> String {
        format!("{} {}", self.age, self.sex.label())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patient {
    pub identity: Identity,
    pub findings: Findings,
    /// Oldest first.
    pub vitals: Vec<Vitals>,
}

impl Patient {
    pub fn read(reader: &mut Reader, now: Timestamp) -> Patient {
        let birth = birth::read(reader, now.date());
        let estimate = reader.number(Field::EstimatedAge, birth::MAX_AGE).map(Age::Estimated);
        Patient {
            identity: Identity { name: reader.text(Field::Name, MAX_NAME_CHARS), birth },
            findings: Findings {
                age: birth.map(|birth| Age::on(now.date(), birth)).or(estimate).unwrap_or_default(),
                sex: reader.choice(Field::Sex).unwrap_or(Sex::Unknown),
                complaint: reader.text(Field::Complaint, MAX_TEXT_CHARS),
                history: reader.text(Field::History, MAX_TEXT_CHARS),
            },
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
        let predicate = "は携帯電話の番号を入力してください。SMSが不要なら「+」と入力します";
        let sms_to = reader.parsed(Field::Phone, predicate, |text| {
            if super::number::narrow(text) == phone::NO_SMS {
                Some(SmsTo::Nobody)
            } else {
                phone::parse_mobile(text).map(SmsTo::Number)
            }
        });
        reader.finish(Entry { patient, areas, sms_to: sms_to.unwrap_or(SmsTo::Registered) })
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
