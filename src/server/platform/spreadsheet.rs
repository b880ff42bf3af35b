//! From a file's bytes to rows of cells.

use calamine::{Data, Reader, SheetVisible, Xlsx};
use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use serde::Serialize;
use std::collections::BTreeMap;
use std::io::Cursor;
use unicode_normalization::UnicodeNormalization;

pub const MOST_BYTES: usize = 10 * 1024 * 1024;
const MOST_ROWS: usize = 20_000;
const MOST_COLUMNS: usize = 500;
/// A small workbook can unpack to something enormous.
const MOST_UNPACKED_BYTES: u128 = 200 * 1024 * 1024;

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
    pub fn in_file(message: impl Into<String>) -> Problem {
        Problem { row: None, message: message.into(), is_question: false }
    }

    pub fn in_row(row: usize, message: impl Into<String>) -> Problem {
        Problem { row: Some(row), ..Problem::in_file(message) }
    }

    pub fn asked(self) -> Problem {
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

pub struct Line {
    pub number: usize,
    pub cells: Vec<String>,
    /// A quotation mark was left open, so the rows after this one ran into it.
    pub is_unclosed: bool,
}

pub struct Sheet {
    /// Empty for a text file.
    pub name: String,
    /// Without the blank ones.
    pub rows: Vec<Line>,
}

/// A workbook's sheets, or each way of reading a text file. The headings decide between them.
pub fn candidates(file: &[u8]) -> Result<Vec<Sheet>, Problem> {
    if file.len() > MOST_BYTES {
        return Err(Problem::in_file(format!("ファイルが大きすぎます（上限 {} MB）", MOST_BYTES >> 20)));
    }
    let mut sheets = match file {
        [b'P', b'K', 3, 4, ..] => workbook(file)?,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Problem::in_file(
                "古い形式（.xls）かパスワード付きのブックです。パスワードなしの.xlsxかCSVで保存し直してください",
            ));
        }
        _ => text_file(file)?,
    };
    sheets.retain(|sheet| !sheet.rows.is_empty());
    if sheets.iter().any(|sheet| sheet.rows.len() > MOST_ROWS) {
        return Err(too_many_rows());
    }
    if sheets.is_empty() { Err(Problem::in_file("ファイルが空です")) } else { Ok(sheets) }
}

fn too_many_rows() -> Problem {
    Problem::in_file(format!("行が多すぎます（上限 {MOST_ROWS}行）"))
}

/// One line, with none of the invisible characters that come with pasted text.
fn tidy(cell: &str) -> String {
    let is_invisible = |c: char| {
        matches!(
            c,
            '\0' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{FEFF}' | '\u{1A}'
        )
    };
    let cell = cell.replace(is_invisible, "").replace("\r\n", " ").replace(['\r', '\n', '\t', '\u{A0}'], " ");
    let cell = cell.trim();
    // Two ways of making Excel keep a leading zero.
    let bare = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    bare.or(cell.strip_prefix('\'').filter(|rest| !rest.contains('\''))).unwrap_or(cell).into()
}

fn line(number: usize, cells: Vec<String>, is_unclosed: bool) -> Option<Line> {
    cells.iter().any(|cell| !cell.is_empty()).then_some(Line { number, cells, is_unclosed })
}

fn text_file(file: &[u8]) -> Result<Vec<Sheet>, Problem> {
    let mut sheets = Vec::new();
    for text in decodings(file)? {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // A file with one column has no delimiter at all.
        let delimiters =
            [b',', b'\t', b';', b'|'].into_iter().filter(|d| *d == b',' || text.as_bytes().contains(d));
        sheets.extend(delimiters.map(|delimiter| split(&text, delimiter)));
    }
    Ok(sheets)
}

fn decodings(file: &[u8]) -> Result<Vec<String>, Problem> {
    let first_zero = file.iter().take(4096).position(|byte| *byte == 0);
    let (encodings, body): (Vec<&Encoding>, _) = match (Encoding::for_bom(file), first_zero) {
        (Some((encoding, length)), _) => (vec![encoding], &file[length..]),
        (None, Some(_)) => (vec![UTF_16LE, UTF_16BE], file),
        (None, None) if str::from_utf8(file).is_ok() => (vec![UTF_8], file),
        (None, None) => (vec![SHIFT_JIS, EUC_JP], file),
    };
    let decoded = encodings
        .iter()
        .filter_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(body));
    let texts: Vec<String> = decoded.map(Into::into).collect();
    if !texts.is_empty() {
        return Ok(texts);
    }
    // The encoding that gets furthest is the likeliest, and where it fails is the row to look at.
    let first_bad_row = |encoding: &&'static Encoding| {
        encoding.decode_without_bom_handling(body).0.lines().position(|line| line.contains('\u{FFFD}'))
    };
    let row = encodings.iter().chain([&UTF_8]).filter_map(first_bad_row).max().unwrap_or(0) + 1;
    Err(Problem::in_row(
        row,
        "読めない文字があります。UTF-8かShift_JISのCSV、または.xlsxで保存し直してください",
    ))
}

fn split(text: &str, delimiter: u8) -> Sheet {
    // A space after the delimiter would make the quotation mark that follows it ordinary text.
    let text =
        text.replace(&format!("{} \"", char::from(delimiter)), &format!("{}\"", char::from(delimiter)));
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
    let (mut start, mut number) = (0, 0);
    while rows.len() <= MOST_ROWS && reader.read_record(&mut record).unwrap_or(false) {
        let end = reader.position().byte() as usize;
        let raw = text.get(start..end).unwrap_or("");
        start = end;
        // The reader skips empty lines, but a spreadsheet counts them.
        number += 1 + raw.bytes().take_while(|byte| *byte == b'\n').count();
        let is_unclosed = raw.trim().contains('\n')
            && (raw.matches('"').count() % 2 == 1 || closes_mid_cell(raw, delimiter))
            || record.iter().next_back().is_some_and(|last| {
                !raw.ends_with('\n') && raw.ends_with(&format!("\"{last}")) && !last.is_empty()
            });
        rows.extend(line(number, record.iter().take(MOST_COLUMNS).map(tidy).collect(), is_unclosed));
    }
    Sheet { name: String::new(), rows }
}

/// A stray quotation mark is closed by the one that opens a later cell, so text follows it directly.
fn closes_mid_cell(raw: &str, delimiter: u8) -> bool {
    let mut outside_quotes = raw.split('"').step_by(2).skip(1);
    outside_quotes.any(|after| {
        after.bytes().next().is_some_and(|next| next != delimiter && !next.is_ascii_whitespace())
    })
}

fn workbook(file: &[u8]) -> Result<Vec<Sheet>, Problem> {
    fn unreadable<E>(_: E) -> Problem {
        Problem::in_file("Excelブックとして読めません。壊れていない.xlsxかCSVを選んでください")
    }
    let unpacked = zip::ZipArchive::new(Cursor::new(file)).map_err(unreadable)?.decompressed_size();
    if unpacked.is_some_and(|size| size > MOST_UNPACKED_BYTES) {
        return Err(Problem::in_file(format!(
            "ブックの中身が大きすぎます（展開後 {} MBまで）",
            MOST_UNPACKED_BYTES >> 20
        )));
    }
    let mut book = Xlsx::new(Cursor::new(file)).map_err(unreadable)?;
    let is_shown = |sheet: &&calamine::Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet
    };
    let names: Vec<String> =
        book.sheets_metadata().iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect();

    let mut sheets = Vec::new();
    for name in names {
        let merged = book.merge_cells_by_sheet_name(&name).unwrap_or_default();
        // Cell by cell, because one stray cell far down would make a full grid enormous.
        let mut grid: BTreeMap<u32, Vec<String>> = BTreeMap::new();
        let mut cells = book.worksheet_cells_reader(&name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            set(&mut grid, cell.get_position(), tidy(&Data::from(cell.get_value().clone()).to_string()));
            if grid.len() > MOST_ROWS {
                return Err(too_many_rows());
            }
        }
        // A cell merged downwards belongs to every row that it covers.
        for range in merged {
            let (top, column) = range.start;
            let text = grid.get(&top).and_then(|row| row.get(column as usize)).cloned().unwrap_or_default();
            let covered: Vec<u32> = grid.range(top..=range.end.0.max(top)).map(|(row, _)| *row).collect();
            covered.into_iter().for_each(|row| set(&mut grid, (row, column), text.clone()));
        }
        let rows = grid.into_iter().filter_map(|(row, cells)| line(row as usize + 1, cells, false));
        sheets.push(Sheet { name, rows: rows.collect() });
    }
    Ok(sheets)
}

fn set(grid: &mut BTreeMap<u32, Vec<String>>, (row, column): (u32, u32), text: String) {
    let column = column as usize;
    if !text.is_empty() && column < MOST_COLUMNS {
        let cells = grid.entry(row).or_default();
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
}

/// The rows of a sheet that has exactly these headings somewhere, in any order, each with its number.
pub fn table<const N: usize>(file: &[u8], headings: [&str; N]) -> Result<Vec<(usize, [String; N])>, Problem> {
    for sheet in candidates(file)? {
        let columns = |line: &Line| {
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
        let row = |line: &Line| match line.is_unclosed {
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
pub fn key(text: &str) -> String {
    text.nfkc().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}
