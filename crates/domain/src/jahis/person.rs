//! Whose code it is, and whether that is the patient on the form.

use super::words::folded;
use crate::code::Code;
use crate::number;
use crate::patient::Sex;
use crate::patient::birth;
use crate::patient::form::{Field, Form, Reader};
use crate::time::Date;

/// A crew's estimate may be this far from the true age without a warning.
const AGE_SLACK_YEARS: u32 = 5;

#[derive(Clone, Default)]
pub struct Person {
    pub name: String,
    pub kana: String,
    pub sex: Option<Sex>,
    pub birth: Option<Date>,
    /// A prescription may give no more than this.
    pub birth_year: Option<i32>,
}

fn differ<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
    a.is_some() && b.is_some() && a != b
}

impl Person {
    pub fn on(form: &Form, today: Date) -> Person {
        let (name, birth) = (form.get(Field::Name), birth::read(&mut Reader::new(form), today));
        Person {
            name: if name.contains("不明") || name.contains("不詳") {
                String::new()
            } else {
                name.into()
            },
            kana: String::new(),
            sex: Sex::from_code(form.get(Field::Sex)).filter(|sex| *sex != Sex::Unknown),
            birth,
            birth_year: birth.map(|birth| birth.year),
        }
    }

    pub fn written_name(&self) -> &str {
        if self.name.is_empty() { &self.kana } else { &self.name }
    }

    pub fn complete_from(&mut self, other: &Person) {
        for (own, others) in [(&mut self.name, &other.name), (&mut self.kana, &other.kana)] {
            if own.is_empty() {
                own.clone_from(others);
            }
        }
        self.sex = self.sex.or(other.sex);
        self.birth = self.birth.or(other.birth);
        self.birth_year = self.birth_year.or(other.birth_year);
    }

    pub fn is_not(&self, other: &Person) -> bool {
        self.shares_name(other) == Some(false) || differ(self.sex, other.sex) || self.was_born_apart(other)
    }

    fn was_born_apart(&self, other: &Person) -> bool {
        differ(self.birth, other.birth) || differ(self.birth_year, other.birth_year)
    }

    /// A family name alone agrees with the whole name. `None` if there is nothing to compare, as with kana
    /// against kanji.
    fn shares_name(&self, other: &Person) -> Option<bool> {
        let is_kana = |name: &str| name.chars().all(|c| ('ァ'..='ー').contains(&c));
        let mut verdict = None;
        for own in [&self.name, &self.kana].map(|name| folded(name)) {
            for others in [&other.name, &other.kana].map(|name| folded(name)) {
                if own.is_empty() || others.is_empty() {
                    continue;
                }
                if own.starts_with(&others) || others.starts_with(&own) {
                    return Some(true);
                }
                if is_kana(&own) == is_kana(&others) {
                    verdict = Some(false);
                }
            }
        }
        verdict
    }

    /// What the form says that this person does not fit.
    pub fn differences(&self, form: &Form, today: Date) -> Vec<String> {
        let (entered, mut differences) = (Person::on(form, today), Vec::new());
        if self.shares_name(&entered) == Some(false) {
            differences.push(format!("氏名（{}）", entered.name));
        }
        if let Some(sex) = entered.sex.filter(|_| differ(self.sex, entered.sex)) {
            differences.push(format!("性別（{}）", sex.label()));
        }
        match (entered.birth, self.birth_year, number::whole(form.get(Field::EstimatedAge))) {
            (Some(birth), ..) if self.was_born_apart(&entered) => {
                differences.push(format!("生年月日（{}年{}月{}日）", birth.year, birth.month, birth.day));
            }
            (None, Some(year), Some(age)) if today.year.abs_diff(year).abs_diff(age) > AGE_SLACK_YEARS => {
                differences.push(format!("年齢（{age}歳）"));
            }
            _ => {}
        }
        differences
    }

    /// The form has a name, and this person's cannot be checked against it.
    pub fn is_unchecked(&self, form: &Form, today: Date) -> bool {
        let entered = Person::on(form, today);
        !entered.name.is_empty() && self.shares_name(&entered).is_none()
    }
}
