//! Reads one whole code. Stray spaces, missing fields and unknown records are passed over.

use super::MOST_ITEM_CHARS;
use super::person::Person;
use super::words::tidy;
use crate::number;
use crate::patient::Sex;
use crate::time::Date;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Notebook,
    Prescription,
}

#[derive(Clone, Default)]
pub struct Document {
    pub person: Person,
    pub is_prescription: bool,
    /// The latest dispensing, or a prescription's issue.
    pub date: Option<Date>,
    pub medicines: Vec<Item>,
    /// How many of the medicines have only a code.
    pub nameless: usize,
    pub prescribers: Vec<Item>,
    /// Adverse reactions too.
    pub allergies: Vec<Item>,
    pub history: Vec<Item>,
    pub notes: Vec<Item>,
}

#[derive(Clone)]
pub struct Item {
    pub text: String,
    pub date: Option<Date>,
}

pub struct Record<'a>(Vec<&'a str>);

impl<'a> Record<'a> {
    pub fn number(&self) -> Option<u32> {
        number::whole(self.get(0))
    }

    pub fn get(&self, field: usize) -> &'a str {
        self.0.get(field).copied().unwrap_or("")
    }

    fn text(&self, field: usize) -> String {
        let mut chars = self.get(field).chars().filter(|c| !c.is_control());
        let text: String = chars.by_ref().take(MOST_ITEM_CHARS).collect();
        if chars.next().is_some() { text + "…" } else { text }
    }
}

pub fn records(text: &str) -> impl Iterator<Item = Record<'_>> {
    let is_blank = |c: char| c.is_whitespace() || c.is_control() || c == '\u{FEFF}';
    let lines = text.split(['\r', '\n']).filter(move |line| !line.chars().all(is_blank));
    lines.map(move |line| Record(line.split(',').map(|field| field.trim_matches(is_blank)).collect()))
}

pub fn kind_of(text: &str) -> Option<Kind> {
    let format = records(text).next()?.get(0).strip_prefix("JAHIS")?;
    match format.strip_prefix("TC") {
        Some(version) => number::whole(version).map(|_| Kind::Notebook),
        None => number::whole(format).map(|_| Kind::Prescription),
    }
}

/// One document, unless the text goes on to name another patient.
pub fn read(text: &str) -> Vec<Document> {
    match kind_of(text) {
        Some(Kind::Notebook) => notebook(text),
        Some(Kind::Prescription) => vec![prescription(text)],
        None => Vec::new(),
    }
}

fn notebook(text: &str) -> Vec<Document> {
    let (mut earlier, mut document, mut dispensed) = (Vec::new(), Document::default(), None);
    for record in records(text) {
        match record.number().unwrap_or(0) {
            1 => {
                let mut person = Person { name: record.text(1), kana: record.text(10), ..Person::default() };
                person.sex = sex(record.get(2));
                set_birth(&mut person, record.get(3));
                if document.person.is_not(&person) {
                    earlier.push(std::mem::take(&mut document));
                    dispensed = None;
                }
                document.person.complete_from(&person);
            }
            2 => match (record.get(1), record.text(2)) {
                (_, text) if text.is_empty() => {}
                ("1", text) => push(&mut document.allergies, &text, None),
                ("2", text) => push(&mut document.allergies, &format!("副作用：{text}"), None),
                ("3", text) => push(&mut document.history, &text, None),
                (_, text) => push(&mut document.notes, &text, None),
            },
            3 if !record.get(1).is_empty() => {
                let name = format!("{}（市販薬）", record.text(1));
                push(&mut document.medicines, &name, date(record.get(3)));
            }
            5 => {
                dispensed = date(record.get(1));
                document.date = document.date.max(dispensed);
            }
            // A hospital or a dentist that dispenses for itself names no other prescriber.
            11 if matches!(record.get(3), "1" | "3") => {
                push(&mut document.prescribers, &record.text(1), dispensed);
            }
            51 => push(&mut document.prescribers, &record.text(1), dispensed),
            201 => {
                let name = record.text(if record.get(2).is_empty() { 8 } else { 2 });
                document.add_medicine(&name, &record.text(6), dispensed);
            }
            _ => {}
        }
    }
    earlier.push(document);
    earlier
}

fn prescription(text: &str) -> Document {
    let issued = records(text).find(|record| record.number() == Some(51));
    let issued = issued.and_then(|record| date(record.get(1)));
    let mut document = Document { is_prescription: true, date: issued, ..Document::default() };
    for record in records(text) {
        match record.number().unwrap_or(0) {
            1 => push(&mut document.prescribers, &record.text(4), issued),
            11 => (document.person.name, document.person.kana) = (record.text(2), record.text(3)),
            12 => document.person.sex = sex(record.get(1)),
            13 => set_birth(&mut document.person, record.get(1)),
            201 => document.add_medicine(&record.text(6), &record.text(5), issued),
            _ => {}
        }
    }
    document
}

impl Document {
    fn add_medicine(&mut self, name: &str, code: &str, date: Option<Date>) {
        match (name, flagged_name(code)) {
            // The jar that an ointment comes in.
            ("容器", _) => {}
            ("", Some(known)) => push(&mut self.medicines, known, date),
            ("", None) => {
                self.nameless += 1;
                let code = if code.is_empty() { "なし" } else { code };
                push(&mut self.medicines, &format!("名称不明の薬（コード{code}）"), date);
            }
            _ => push(&mut self.medicines, name, date),
        }
    }
}

/// By レセプト電算 code, and only for the medicines that raise a flag.
fn flagged_name(code: &str) -> Option<&'static str> {
    let rows = include_str!("../../../../data/medicines/codes.tsv").lines();
    let mut rows = rows.filter_map(|row| row.split_once('\t'));
    rows.find(|(_, codes)| codes.split(' ').any(|listed| listed == code)).map(|(name, _)| name)
}

fn push(items: &mut Vec<Item>, text: &str, date: Option<Date>) {
    if !text.is_empty() {
        items.push(Item { text: tidy(text), date });
    }
}

fn sex(code: &str) -> Option<Sex> {
    match code {
        "1" => Some(Sex::Male),
        "2" => Some(Sex::Female),
        _ => None,
    }
}

fn set_birth(person: &mut Person, text: &str) {
    person.birth = date(text);
    person.birth_year = year_and_rest(&number::narrow(text)).map(|(year, _)| year);
}

fn date(text: &str) -> Option<Date> {
    let text = number::narrow(text);
    let (year, rest) = year_and_rest(&text).filter(|(_, rest)| rest.len() == 4)?;
    let month_and_day = number::whole(rest)?;
    Date::new(year, month_and_day / 100, month_and_day % 100)
}

/// An even length starts with a Western year. An odd one starts with an era: a letter in a notebook, and a
/// digit on a prescription.
fn year_and_rest(text: &str) -> Option<(i32, &str)> {
    let (before, year, rest) = match text.len() {
        4 | 6 | 8 => (0, text.get(..4)?, text.get(4..)?),
        3 | 5 | 7 => {
            let before = match text.get(..1)? {
                "M" | "1" => 1867,
                "T" | "2" => 1911,
                "S" | "3" => 1925,
                "H" | "4" => 1988,
                "R" | "5" => 2018,
                _ => return None,
            };
            (before, text.get(1..3)?, text.get(3..)?)
        }
        _ => return None,
    };
    let year = number::whole(year).filter(|year| *year > 0)?;
    Some((before + year as i32, rest)).filter(|(year, _)| *year >= 1868)
}
