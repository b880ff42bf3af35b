//! What the crew reports about a patient. Every part may be unknown.

use super::birth::{self, Age};
use super::chart::Chart;
use super::form::{Field, Form, Reader};
use super::triage::Triage;
use super::vitals::Vitals;
use crate::code::{Code, codes};
use crate::entry::Origin;
use crate::phone;
use crate::time::{Date, Timestamp};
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
    #[serde(deserialize_with = "crate::code::those_known")]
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
pub struct CheckedForm {
    pub chart: Chart,
    /// What the chart adds up to.
    pub patient: Patient,
    pub areas: Vec<i64>,
    pub sms_to: SmsTo,
}

impl CheckedForm {
    pub fn parse(form: &Form, origin: Origin) -> Result<CheckedForm, Vec<super::form::FieldError>> {
        let mut reader = Reader::new(form);
        let chart = Chart::read(&mut reader, origin);
        let areas: Vec<i64> = form.ticked(Field::Areas).filter_map(|id| id.parse().ok()).collect();
        if areas.is_empty() {
            reader.refuse::<()>(Field::Areas, "を1つ以上選んでください");
        }
        let sms_to = SmsTo::read(&mut reader);
        reader.finish(CheckedForm { patient: chart.patient(), chart, areas, sms_to })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: Origin = Origin { source: crate::entry::Source::Crew, at: Timestamp(1_797_730_000_000) };

    #[test]
    fn every_patient_field_may_be_unknown() {
        let entry = CheckedForm::parse(&Form::from([(Field::Areas, "1,2")]), NOW).unwrap();
        assert_eq!((entry.patient.findings.age, entry.patient.findings.sex), (Age::Unknown, Sex::Unknown));
        assert_eq!((entry.areas, entry.sms_to), (vec![1, 2], SmsTo::Registered));
        assert!(entry.patient.vitals.is_empty());
    }

    #[test]
    fn a_name_keeps_its_variant_kanji() {
        let name = "\u{FA19}田　ﾀﾛｳ";
        let form = Form::from([(Field::Areas, "1"), (Field::Name, name), (Field::Phone, "＋ ")]);
        let entry = CheckedForm::parse(&form, NOW).unwrap();
        assert_eq!(entry.patient.identity.name, name);
        assert_eq!(entry.sms_to, SmsTo::Nobody);
    }

    #[test]
    fn problems_come_in_the_order_of_the_form() {
        let long = "あ".repeat(MAX_TEXT_CHARS + 1);
        let form = Form::from([(Field::Phone, "123"), (Field::Complaint, &long), (Field::BirthDay, "3")]);
        let fields: Vec<_> = CheckedForm::parse(&form, NOW).unwrap_err().iter().map(|e| e.field).collect();
        assert_eq!(fields, [Field::BirthYear, Field::Complaint, Field::Areas, Field::Phone]);
    }
}
