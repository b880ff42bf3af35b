//! A file, read as far as it can be without the database.

use super::headings::{self, Answers, Subject};
use super::rows::{self, Reading};
use crate::server::platform::spreadsheet::{self};

pub fn read(subject: Subject, file: &[u8], answers: &Answers) -> Reading {
    let mut reading = Reading::default();
    let outcome = spreadsheet::candidates(file).and_then(|sheets| {
        reading.sheets =
            sheets.iter().map(|sheet| sheet.name.clone()).filter(|name| !name.is_empty()).collect();
        let (mut sheet, header) = headings::choose_sheet(subject, sheets, answers)?;
        headings::fold_second_row(subject, &mut sheet, header);
        reading.sheet.clone_from(&sheet.name);
        reading.headings.clone_from(&sheet.rows[header].cells);
        let (columns, questions) = headings::choose_columns(subject, &sheet.rows[header], answers);
        reading.columns = columns;
        (reading.unclear, reading.problems) = questions.into_iter().unzip();
        if reading.problems.is_empty() {
            rows::read(subject, &sheet, header, &mut reading);
        }
        Ok(())
    });
    reading.problems.extend(outcome.err());
    reading
}
