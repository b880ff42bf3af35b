//! Reading the rows under the header, and merging those about the same thing.

use super::Subject;
use crate::server::care::directory::columns::Column;
use crate::server::care::directory::registers::{CREW_PHONES, CREWS, HOSPITALS};
use crate::server::care::directory::{Values, half_a_position};
use crate::server::platform::spreadsheet::{Line, Problem, Sheet, key};
use std::collections::BTreeMap;
use std::collections::HashMap;

const BLANKS: [&str; 14] =
    ["-", "ー", "―", "—", "–", "‐", "−", "なし", "無し", "不明", "n/a", "#n/a", "null", "na"];
const DITTO: [&str; 2] = ["〃", "同上"];
const NOTE_STARTS: [&str; 10] = ["※", "*", "#", "注:", "注)", "(注", "備考", "出典", "資料", "作成"];
const TOTALS: [&str; 6] = ["合計", "計", "総計", "小計", "以上", "total"];

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub number: usize,
    /// By field, in stored form.
    pub values: Values,
}

impl Row {
    pub fn get(&self, field: &str) -> &str {
        self.values.get(field).map_or("", String::as_str)
    }
}

pub fn read(subject: Subject, sheet: &Sheet, header: usize, reading: &mut Reading) {
    let header_line = &sheet.rows[header];
    let mut above = Values::new();
    let mut by_identity: HashMap<String, Vec<usize>> = HashMap::new();
    for line in &sheet.rows[header + 1..] {
        let cell = |(field, index): (&&'static str, &usize)| {
            let cell = line.cells.get(*index).map_or("", String::as_str);
            // Saved as CSV, an area cell merged downwards is blank in all but its first row.
            let is_ditto = DITTO.contains(&cell) || (*field == "area" && cell.is_empty());
            let cell = if is_ditto { above.get(field).map_or("", String::as_str) } else { cell };
            (*field, if BLANKS.contains(&key(cell).as_str()) { String::new() } else { cell.into() })
        };
        let cells: Values = reading.columns.iter().map(cell).collect();
        if line.is_unclosed {
            reading.problems.push(Problem::in_row(line.number, "引用符（\"）が閉じられていません"));
        } else if is_not_data(line, header_line, &cells) {
            reading.skipped.push(line.number);
        } else if sheet.name.is_empty()
            && line.cells.iter().skip(header_line.cells.len()).any(|cell| !cell.is_empty())
        {
            reading.problems.push(Problem::in_row(
                line.number,
                "見出しより列が多く、値がずれています。カンマを含む値は引用符で囲んでください",
            ));
        } else {
            let row = Row {
                number: line.number,
                values: parse(subject, line.number, &cells, &mut reading.problems),
            };
            let identity = identity(subject, &row);
            if row.get(subject.headings()[0].field).is_empty() {
                continue;
            }
            merge(subject, row, by_identity.entry(identity).or_default(), reading);
            above = cells;
        }
    }
    if reading.rows.is_empty() && reading.problems.is_empty() {
        reading.problems.push(Problem::in_row(header_line.number, "見出しの下にデータがありません"));
    }
}

/// A repeated header, a note, a total, or a row that only adds to columns that are not imported.
fn is_not_data(line: &Line, header: &Line, cells: &Values) -> bool {
    let filled: Vec<String> =
        line.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| key(cell)).collect();
    let is_prose = |text: &str| {
        NOTE_STARTS.iter().any(|start| text.starts_with(start))
            || ["。", "現在", "現在)", "時点", "時点)"].iter().any(|end| text.ends_with(end))
            || (text.starts_with(['【', '<', '[', '〈', '《'])
                && text.ends_with(['】', '>', ']', '〉', '》']))
    };
    let is_note = filled.len() == 1 && is_prose(&filled[0]);
    // Such as 合計 or 計 12施設.
    let is_total = filled.iter().take(2).any(|cell| {
        TOTALS.contains(&cell.split(|c: char| c.is_ascii_digit() || ":(".contains(c)).next().unwrap_or(""))
    });
    line.cells == header.cells
        || is_note
        || is_total
        || cells.iter().all(|(field, cell)| cell.is_empty() || *field == "area")
}

/// The register's column that checks a field.
fn column(subject: Subject, field: &str) -> Option<Column> {
    match (subject, field) {
        (Subject::Hospitals, "phone") => {
            HOSPITALS.column("hotline").map(|hotline| Column { label: "電話番号", ..*hotline })
        }
        (Subject::Hospitals, _) => HOSPITALS.column(field).copied(),
        (_, "phone") => CREW_PHONES
            .column("number")
            .map(|number| Column { required: subject == Subject::Phones, ..*number }),
        (Subject::Crews, _) => CREWS.column(field).copied(),
        (Subject::Phones, _) => None,
    }
}

fn parse(subject: Subject, number: usize, cells: &Values, problems: &mut Vec<Problem>) -> Values {
    let mut values = Values::new();
    for (field, cell) in cells {
        match column(subject, field).map_or(Ok(cell.clone()), |column| column.parse(&plain(field, cell))) {
            Ok(value) => _ = values.insert(field, value),
            Err(problem) if cell.is_empty() => problems.push(Problem::in_row(number, problem)),
            Err(problem) => problems.push(Problem::in_row(number, format!("{problem}（「{cell:.40}」）"))),
        }
    }
    if cells.contains_key("latitude") != cells.contains_key("longitude") {
        values.entry("latitude").or_default();
        values.entry("longitude").or_default();
    }
    problems.extend(half_a_position(&values).map(|(_, problem)| Problem::in_row(number, problem)));
    values
}

/// Removes what sheets commonly add to a value.
fn plain(field: &str, cell: &str) -> String {
    let text = key(cell);
    match field {
        "phone" => {
            let words = ["tel", "電話", "代表", "代", "直通", "☎", "℡", ":"];
            let text =
                words.iter().fold(text.split("内線").next().unwrap_or("").to_owned(), |text, word| {
                    text.replace(word, "")
                });
            text.trim_end_matches(".0").into()
        }
        // Open data writes 0 for a position that it does not have.
        "latitude" | "longitude" if text.replace(',', ".").parse::<f64>() == Ok(0.0) => String::new(),
        "latitude" | "longitude" => text.trim_end_matches(['°', '度']).into(),
        "tier" => {
            let tiers = [("三次 3次 救命救急", "三次"), ("二次 2次", "二次"), ("初期 一次 1次", "初期")];
            let named = |words: &str| {
                words.split(' ').any(|word| text.contains(word) || word.strip_suffix('次') == Some(&text))
            };
            tiers.iter().find(|(words, _)| named(words)).map_or(cell, |(_, tier)| tier).into()
        }
        _ => cell.into(),
    }
}

fn identity(subject: Subject, row: &Row) -> String {
    let fields: &[&str] = match subject {
        Subject::Hospitals => &["name"],
        Subject::Crews => &["name", "department"],
        Subject::Phones => &["phone", "crew", "department", "hospital"],
    };
    fields.iter().map(|field| key(row.get(field)) + "\n").collect()
}

/// Rows with one name are one thing, unless their areas or addresses differ. Blanks are filled in;
/// a disagreement is a problem.
fn merge(subject: Subject, row: Row, namesakes: &mut Vec<usize>, reading: &mut Reading) {
    let differs = |other: &Row, field: &str| {
        !row.get(field).is_empty()
            && !other.get(field).is_empty()
            && key(row.get(field)) != key(other.get(field))
    };
    // One address is often written in two ways.
    let shares_phone = |other: &Row| !row.get("phone").is_empty() && row.get("phone") == other.get("phone");
    let same = namesakes.iter().copied().find(|index| {
        let other = &reading.rows[*index];
        !differs(other, "area") && (!differs(other, "address") || shares_phone(other))
    });
    let Some(index) = same else {
        namesakes.push(reading.rows.len());
        return reading.rows.push(row);
    };
    let first = &mut reading.rows[index];
    for heading in subject.headings() {
        let (old, new) = (first.get(heading.field), row.get(heading.field));
        if differs(first, heading.field) && heading.field != "address" {
            let problem = format!(
                "{}行目と同じ名称ですが、{}が異なります（「{old}」と「{new}」）",
                first.number, heading.label
            );
            reading.problems.push(Problem::in_row(row.number, problem));
        } else if old.is_empty() && !new.is_empty() {
            first.values.insert(heading.field, new.into());
        }
    }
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
