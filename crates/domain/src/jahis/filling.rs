//! What accepting an offer writes: only into empty fields, or after what is already there.

use super::OLD_AFTER_DAYS;
use super::document::{Document, Item};
use super::person::Person;
use super::words::{folded, is_among};
use crate::code::Code;
use crate::patient::accepts::Accepts;
use crate::patient::birth::{self, Era};
use crate::patient::form::{Field, Form, Reader};
use crate::time::{DAY, Date};

/// Ends a list that did not fit its field, so that a hospital does not take it for whole.
const AND_MORE: &str = "ほかにもあり";

pub fn is_old(date: Date, today: Date) -> bool {
    today.midnight() - date.midnight() > OLD_AFTER_DAYS * DAY
}

impl Item {
    /// An old one carries its month, so that the hospital too can see that it is old.
    pub fn written(&self, today: Date) -> String {
        match self.date.filter(|date| is_old(*date, today)) {
            Some(date) => format!("{}（{}年{}月）", self.text, date.year, date.month),
            None => self.text.clone(),
        }
    }
}

pub struct Filling<'a> {
    form: &'a Form,
    today: Date,
    pub changes: Form,
    /// How many entries each field had no room for.
    pub left_out: Vec<(Field, usize)>,
}

impl<'a> Filling<'a> {
    pub fn of(document: &Document, form: &'a Form, hospitals: &[String], today: Date) -> Filling<'a> {
        let mut filling = Filling { form, today, changes: Form::default(), left_out: Vec::new() };
        filling.identify(&document.person);
        filling.extend(Field::Medicines, &document.medicines, "");
        filling.extend(Field::Allergies, &document.allergies, "");
        filling.extend(Field::History, &document.history, form.get(Field::HistoryChips));

        // かかりつけ counts in the ranking of hospitals, so an old visit does not set it.
        let recent =
            document.prescribers.iter().filter(|item| item.date.is_some_and(|on| !is_old(on, today)));
        let mut listed = recent.filter_map(|item| hospitals.iter().find(|name| is_called(&item.text, name)));
        filling.set_if_empty(Field::UsualHospital, listed.next().map_or("", String::as_str));
        let usual = [form, &filling.changes].map(|form| form.get(Field::UsualHospital)).concat();
        let others: Vec<Item> =
            document.prescribers.iter().filter(|item| !is_called(&item.text, &usual)).cloned().collect();
        filling.extend(Field::UsualClinic, &others, "");
        filling
    }

    fn set_if_empty(&mut self, field: Field, text: &str) {
        if self.form.get(field).is_empty() && !text.is_empty() {
            self.changes.set(field, text);
        }
    }

    fn identify(&mut self, person: &Person) {
        self.set_if_empty(Field::Name, person.written_name());
        self.set_if_empty(Field::Sex, person.sex.map_or("", Code::code));
        let parts = [Field::BirthYear, Field::BirthMonth, Field::BirthDay];
        let Some(date) = person.birth.filter(|_| parts.iter().all(|part| self.form.get(*part).is_empty()))
        else {
            return;
        };
        let (era, year) = Era::of(date);
        let mut born = Form::from([(Field::Era, era.code())]);
        for (part, text) in
            parts.into_iter().zip([year.to_string(), date.month.to_string(), date.day.to_string()])
        {
            born.set(part, text);
        }
        // A date that the form would refuse must not hold up a registration.
        if birth::read(&mut Reader::new(&born), self.today).is_some() {
            self.changes.overlay(&born);
        }
    }

    /// `elsewhere` is what another field already says.
    fn extend(&mut self, field: Field, items: &[Item], elsewhere: &str) {
        let Accepts::Text { most_chars } = field.accepts() else { return };
        let entered = self.form.get(field);
        let said = format!("{entered}、{elsewhere}");
        let is_new =
            |item: &&Item| !is_among(&item.text, &said) && !is_among(&item.written(self.today), &said);
        let new: Vec<String> = items.iter().filter(is_new).map(|item| item.written(self.today)).collect();

        let length = |text: &str| text.chars().count();
        let with = |text: &str, entry: &str| match text {
            "" => entry.to_owned(),
            _ if text.ends_with(['、', '。']) => format!("{text}{entry}"),
            _ => format!("{text}、{entry}"),
        };
        let fits_whole = length(&with(entered, &new.join("、"))) <= most_chars;
        let room = if fits_whole { most_chars } else { most_chars - length(AND_MORE) - 1 };
        let (mut text, mut left_out) = (entered.to_owned(), 0);
        for entry in &new {
            let longer = with(&text, entry);
            if length(&longer) <= room { text = longer } else { left_out += 1 }
        }
        if left_out > 0 {
            self.left_out.push((field, left_out));
            if length(&text) <= room && !is_among(AND_MORE, &text) {
                text = with(&text, AND_MORE);
            }
        }
        if text != entered {
            self.changes.set(field, text);
        }
    }
}

/// A code puts the owner first: 医療法人あおば会あおば市民病院. But 県立中央病院 is not 中央病院.
fn is_called(institution: &str, name: &str) -> bool {
    let is_owner =
        |start: &str| start.is_empty() || ["法人", "会", "機構"].iter().any(|end| start.ends_with(end));
    !name.is_empty() && folded(institution).strip_suffix(folded(name).as_str()).is_some_and(is_owner)
}
