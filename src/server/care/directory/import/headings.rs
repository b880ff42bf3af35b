//! Finding the header row, and which column holds what.

use crate::server::platform::spreadsheet::{Line, Problem, Sheet, key};
use domain::code::codes;
use std::collections::BTreeMap;

/// Titles and notes can push the header this far down.
const SEARCHED_ROWS: usize = 30;

/// An answer that leaves a column's question open.
pub const UNDECIDED: &str = "?";

codes! {
    pub enum Subject {
        Hospitals = "hospitals", "医療機関";
        Crews = "crews", "救急隊";
        Phones = "phones", "通知先電話番号";
    }
}

pub struct Heading {
    pub field: &'static str,
    pub label: &'static str,
    pub required: bool,
    /// Known headings, likeliest first. Those within one string, split by spaces, rank alike.
    exact: &'static [&'static str],
    /// Failing those, a heading that holds one of these and none of [`UNRELATED`].
    partial: &'static str,
}

const UNRELATED: &str = "カナ かな フリガナ ふりがな よみ ヨミ 読み 英 略 ローマ字 法人 開設者 管理者 \
                         fax ファ 内線 コード id 市区町村 都道府県 種別 種類 備考";

const fn optional(
    field: &'static str,
    label: &'static str,
    exact: &'static [&'static str],
    partial: &'static str,
) -> Heading {
    Heading { field, label, required: false, exact, partial }
}

const fn required(
    field: &'static str,
    label: &'static str,
    exact: &'static [&'static str],
    partial: &'static str,
) -> Heading {
    Heading { required: true, ..optional(field, label, exact, partial) }
}

const HOSPITAL_NAMES: &[&str] = &[
    "正式名称",
    "医療機関名称 医療機関名 病院名 病院名称 施設名 施設名称 機関名 医療施設名 hospitalname",
    "名称 name",
    "医療機関 病院 名前 hospital",
];
const CREW_NAMES: &[&str] = &["救急隊名 救急隊名称 隊名", "救急隊 名称 name crew"];
const DEPARTMENTS: &[&str] =
    &["消防本部 消防本部名 消防本部名称 消防局 本部 本部名 department", "所属 消防署"];
const MOBILES: &[&str] =
    &["携帯電話番号 携帯番号 携帯電話 携帯 sms 通知先電話番号 mobile", "電話番号 電話 tel phone"];
const AREA: Heading = optional(
    "area",
    "二次医療圏",
    &["二次医療圏 二次医療圏名 2次医療圏 医療圏 医療圏名 圏域 area"],
    "医療圏",
);

const HOSPITALS: &[Heading] = &[
    required("name", "医療機関名", HOSPITAL_NAMES, "名称 機関名 病院名 施設名"),
    AREA,
    optional(
        "phone",
        "ホットライン",
        &[
            "ホットライン 救急直通 救急電話 救急電話番号 hotline",
            "電話番号 電話 tel phone telephone phonenumber",
            "代表電話 代表電話番号 代表番号",
            "連絡先",
        ],
        "電話 tel ホットライン",
    ),
    optional("latitude", "緯度", &["緯度 latitude lat 北緯"], "緯度"),
    optional("longitude", "経度", &["経度 longitude lon lng long 東経"], "経度"),
    optional("address", "所在地", &["所在地連結表記", "所在地", "住所 address", "医療機関所在地"], ""),
    optional("tier", "救急医療体制", &["救急医療体制 救急体制 救急区分 tier"], ""),
    optional(
        "mail",
        "メールアドレス",
        &["メールアドレス メール 連絡先メールアドレス eメール email mail"],
        "",
    ),
];

const CREWS: &[Heading] = &[
    required("name", "救急隊名", CREW_NAMES, "隊名"),
    required("department", "消防本部", DEPARTMENTS, "本部"),
    required("vehicle", "車両番号", &["車両番号 救急車車両番号 車両 車番 ナンバー vehicle"], "車両"),
    AREA,
    optional("phone", "携帯電話番号", MOBILES, "電話 携帯"),
];

const PHONES: &[Heading] = &[
    required("phone", "携帯電話番号", MOBILES, "電話 携帯"),
    optional("crew", "救急隊名", &["救急隊名 救急隊名称 隊名 救急隊 crew"], ""),
    optional("department", "消防本部", DEPARTMENTS, ""),
    optional("hospital", "医療機関名", &["医療機関名称 医療機関名 病院名 医療機関 病院 hospital"], ""),
];

impl Subject {
    pub fn headings(self) -> &'static [Heading] {
        match self {
            Subject::Hospitals => HOSPITALS,
            Subject::Crews => CREWS,
            Subject::Phones => PHONES,
        }
    }
}

/// Without punctuation and marks such as （必須）.
fn bare(cell: &str) -> String {
    key(cell).replace("必須", "").replace("任意", "").chars().filter(|c| c.is_alphanumeric()).collect()
}

impl Heading {
    /// The columns that fit best. More than one means that the file is unclear.
    fn candidates(&self, cells: &[String]) -> Vec<usize> {
        let rank = |cell: &String| {
            let cell = bare(cell);
            let holds = |words: &str| words.split_whitespace().any(|word| cell.contains(word));
            // Whatever else it is called, an emergency line is what a crew needs, not the switchboard.
            if self.field == "phone"
                && !holds(UNRELATED)
                && (holds("ホットライン") || holds("救急 直通") && holds("電話 tel 番号"))
            {
                return Some(0);
            }
            let exact = self.exact.iter().position(|words| words.split(' ').any(|word| word == cell));
            exact.or((holds(self.partial) && !holds(UNRELATED) && cell.chars().count() <= 16)
                .then_some(usize::MAX))
        };
        let ranks: Vec<Option<usize>> = cells.iter().map(rank).collect();
        let best = ranks.iter().flatten().min();
        (0..cells.len()).filter(|index| best.is_some() && ranks[*index].as_ref() == best).collect()
    }

    fn answered(&self, cells: &[String], answers: &Answers) -> Option<Vec<usize>> {
        let answer = answers.columns.get(self.field).filter(|answer| *answer != UNDECIDED)?;
        let named = (0..cells.len()).filter(|index| !answer.is_empty() && key(&cells[*index]) == key(answer));
        Some(
            answer.parse::<usize>().map_or_else(
                |_| named.collect(),
                |n| (0..cells.len()).filter(|index| index + 1 == n).collect(),
            ),
        )
    }
}

/// The header row's index, and how many columns were recognised in it.
fn find_header(subject: Subject, sheet: &Sheet, answers: &Answers) -> (usize, usize) {
    let score = |line: &Line| {
        let by_name = |heading: &&Heading| {
            answers.columns.get(heading.field).is_some_and(|answer| answer.parse::<usize>().is_err())
        };
        let named = subject
            .headings()
            .iter()
            .filter(by_name)
            .filter_map(|heading| heading.answered(&line.cells, answers));
        let known = subject.headings().iter().map(|heading| heading.candidates(&line.cells));
        named
            .chain(known)
            .filter_map(|found| found.first().copied())
            .collect::<std::collections::BTreeSet<_>>()
            .len()
    };
    // With nothing recognised, the first of the fullest rows is the best guess to ask about.
    let filled = |line: &Line| line.cells.iter().filter(|cell| !cell.is_empty()).count();
    let rows = sheet.rows.iter().take(SEARCHED_ROWS).enumerate();
    let best = rows.max_by_key(|(index, line)| (score(line), filled(line).min(3), std::cmp::Reverse(*index)));
    best.map_or((0, 0), |(index, line)| (index, score(line)))
}

pub fn choose_sheet(
    subject: Subject,
    mut sheets: Vec<Sheet>,
    answers: &Answers,
) -> Result<(Sheet, usize), Problem> {
    if let Some(wanted) = &answers.sheet {
        sheets.retain(|sheet| key(&sheet.name) == key(wanted) || sheet.name.is_empty());
    }
    let mut found: Vec<_> =
        sheets.into_iter().map(|sheet| (find_header(subject, &sheet, answers), sheet)).collect();
    found
        .sort_by_key(|((header, score), sheet)| std::cmp::Reverse((*score, sheet.rows[*header].cells.len())));
    let is_list = |((header, score), sheet): &&((usize, usize), Sheet)| {
        let names = subject.headings().first().map(|heading| heading.candidates(&sheet.rows[*header].cells));
        !sheet.name.is_empty()
            && *score >= found[0].0.1.min(2)
            && names.is_some_and(|names| !names.is_empty())
            && sheet.rows.len() > header + 1
    };
    let lists: Vec<&str> = found.iter().filter(is_list).map(|(_, sheet)| sheet.name.as_str()).collect();
    if lists.len() > 1 {
        return Err(Problem::in_file(format!(
            "一覧のあるシートが複数あります（{}）。シートを指定してください",
            lists.join("、")
        ))
        .asked());
    }
    let best = found.iter().position(|(_, sheet)| lists.contains(&sheet.name.as_str())).unwrap_or(0);
    let ((header, _), sheet) =
        found.into_iter().nth(best).ok_or_else(|| Problem::in_file("指定されたシートがありません"))?;
    Ok((sheet, header))
}

/// Folds a second row of headings into the first, as in 位置 over 緯度 and 経度.
pub fn fold_second_row(subject: Subject, sheet: &mut Sheet, header: usize) {
    let is_heading = |cell: &String| {
        subject
            .headings()
            .iter()
            .any(|heading| heading.exact.iter().any(|words| words.split(' ').any(|word| word == bare(cell))))
    };
    if sheet
        .rows
        .get(header + 1)
        .is_some_and(|below| below.cells.iter().filter(|cell| is_heading(cell)).count() >= 2)
    {
        let below = sheet.rows.remove(header + 1).cells;
        let above = &mut sheet.rows[header].cells;
        above.resize(above.len().max(below.len()), String::new());
        above
            .iter_mut()
            .zip(below)
            .filter(|(_, cell)| !cell.is_empty())
            .for_each(|(heading, cell)| *heading = cell);
    } else if let Some(above) = header.checked_sub(1).map(|index| sheet.rows[index].cells.clone()) {
        let is_header = above.iter().any(is_heading);
        let blanks = sheet.rows[header]
            .cells
            .iter_mut()
            .zip(above)
            .filter(|(heading, _)| heading.is_empty() && is_header);
        blanks.for_each(|(heading, cell)| *heading = cell);
    }
}

pub fn choose_columns(
    subject: Subject,
    header: &Line,
    answers: &Answers,
) -> (BTreeMap<&'static str, usize>, Vec<(&'static str, Problem)>) {
    let (mut columns, mut problems) = (BTreeMap::new(), Vec::new());
    for heading in subject.headings() {
        let Heading { field, label, required, .. } = *heading;
        let is_named =
            answers.columns.get(field).is_some_and(|answer| !["", UNDECIDED].contains(&answer.as_str()));
        let ask = |what: String| {
            (field, Problem::in_row(header.number, format!("{what}。どの列か指定してください")).asked())
        };
        match heading.answered(&header.cells, answers).unwrap_or_else(|| heading.candidates(&header.cells))[..]
        {
            [index] => _ = columns.insert(field, index),
            [] if required || is_named => problems.push(ask(format!("{label}の列が見つかりません"))),
            [] => {}
            ref several => {
                let names: Vec<_> = several
                    .iter()
                    .map(|index| format!("{}列目「{}」", index + 1, header.cells[*index]))
                    .collect();
                problems.push(ask(format!("{label}の列の候補が複数あります（{}）", names.join("、"))));
            }
        }
    }
    (columns, problems)
}

/// What the user has said where the file was unclear.
#[derive(Clone, Default)]
pub struct Answers {
    pub sheet: Option<String>,
    /// By field: a heading or a column number from 1, or empty to leave the field out.
    pub columns: BTreeMap<String, String>,
}
