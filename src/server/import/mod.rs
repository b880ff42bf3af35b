//! Importing hospitals, crews and phone numbers from files as people really save them.
//!
//! `sheet` turns bytes into cells, `headings` finds the columns, `rows` reads and merges the rows,
//! and `plan` compares them with the database. Only the last step needs one.

mod headings;
pub mod plan;
mod rows;
mod sheet;
#[cfg(test)]
mod tests;

pub use headings::{Heading, Subject, UNDECIDED};
pub use rows::Row;
pub use sheet::MOST_BYTES;

use serde::Serialize;
use std::collections::BTreeMap;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Problem {
    /// As a spreadsheet numbers it. `None` for a problem with the whole file.
    pub row: Option<usize>,
    pub message: String,
    /// Choosing a sheet, a column or an area would settle it.
    #[serde(skip)]
    pub is_question: bool,
}

impl Problem {
    fn in_file(message: impl Into<String>) -> Problem {
        Problem { row: None, message: message.into(), is_question: false }
    }

    fn in_row(row: usize, message: impl Into<String>) -> Problem {
        Problem { row: Some(row), ..Problem::in_file(message) }
    }

    fn asked(self) -> Problem {
        Problem { is_question: true, ..self }
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.row {
            Some(row) => write!(f, "{row}行目：{}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

/// What the user has said where the file was unclear.
#[derive(Clone, Default)]
pub struct Answers {
    pub sheet: Option<String>,
    /// By field: a heading or a column number from 1, or empty to leave the field out.
    pub columns: BTreeMap<String, String>,
}

/// A file, read.
#[derive(Default)]
pub struct Reading {
    /// The names of a workbook's sheets that have something in them.
    pub sheets: Vec<String>,
    pub sheet: String,
    pub headings: Vec<String>,
    /// By field, an index into `headings`.
    pub columns: BTreeMap<&'static str, usize>,
    /// Fields whose column the user must choose.
    pub unclear: Vec<&'static str>,
    pub rows: Vec<Row>,
    /// Rows taken for notes, totals or continuations.
    pub skipped: Vec<usize>,
    pub problems: Vec<Problem>,
}

pub fn read(subject: Subject, file: &[u8], answers: &Answers) -> Reading {
    let mut reading = Reading::default();
    let outcome = sheet::candidates(file).and_then(|sheets| {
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

/// The rows of a sheet that has exactly these headings somewhere, in any order, each with its number.
pub fn table<const N: usize>(file: &[u8], headings: [&str; N]) -> Result<Vec<(usize, [String; N])>, Problem> {
    for sheet in sheet::candidates(file)? {
        let columns = |line: &sheet::Line| {
            headings
                .iter()
                .map(|heading| line.cells.iter().position(|cell| key(cell) == *heading))
                .collect::<Option<Vec<_>>>()
        };
        let Some((header, columns)) =
            sheet.rows.iter().enumerate().find_map(|(index, line)| Some((index, columns(line)?)))
        else {
            continue;
        };
        let row = |line: &sheet::Line| match line.is_unclosed {
            true => Err(Problem::in_row(line.number, "引用符（\"）が閉じられていません")),
            false => Ok((
                line.number,
                std::array::from_fn(|index| line.cells.get(columns[index]).cloned().unwrap_or_default()),
            )),
        };
        return sheet.rows[header + 1..]
            .iter()
            .filter(|line| line.cells != sheet.rows[header].cells)
            .map(row)
            .collect();
    }
    Err(Problem::in_file(format!("見出しの行（{}）が見つかりません", headings.join("、"))))
}

/// For comparing names and headings, never for storing them.
fn key(text: &str) -> String {
    text.nfkc().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}
