//! A standard as the rows of a spreadsheet, which is also how it is stored and edited.

use super::need::Circumstance;
use super::schedule::{SHIFTS, Schedule};
use super::{Category, Entry, Standard, area_key, key};
use crate::code::Code;
use crate::number;
use crate::time::{DAY, MINUTE, time_of_day};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

pub const HEADINGS: [&str; 8] = ["種別", "医療圏", "分類", "医療機関", "順位", "条件", "圏域外", "備考"];

/// One row, in the order of [`HEADINGS`]. A stored format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Line(pub [String; 8]);

impl Line {
    pub const KIND: usize = 0;
    pub const AREA: usize = 1;
    pub const CATEGORY: usize = 2;
    pub const HOSPITAL: usize = 3;
    pub const CONDITION: usize = 5;

    /// What the row is about, and what it says of it.
    fn split(&self) -> (String, String) {
        let is_prose = matches!(self.0[Line::KIND].as_str(), "注記" | "別名" | "案内");
        let join = |range: std::ops::Range<usize>| {
            let said = range.filter(|index| !self.0[*index].is_empty());
            said.map(|index| {
                if [4, 6].contains(&index) {
                    format!("{}:{}", HEADINGS[index], self.0[index])
                } else {
                    self.0[index].clone()
                }
            })
            .collect::<Vec<_>>()
            .join(" / ")
        };
        if is_prose {
            (join(0..8), "あり".into())
        } else {
            (join(0..4), Some(join(4..8)).filter(|said| !said.is_empty()).unwrap_or("あり".into()))
        }
    }
}

/// Subject, before and after, for each row that differs. An empty side means no such row.
pub fn differences(old: &[Line], new: &[Line]) -> Vec<[String; 3]> {
    let mut sides: BTreeMap<String, [String; 2]> = BTreeMap::new();
    for (side, lines) in [old, new].into_iter().enumerate() {
        for (subject, said) in lines.iter().map(Line::split) {
            let text = &mut sides.entry(subject).or_default()[side];
            *text = if text.is_empty() { said } else { format!("{text}、{said}") };
        }
    }
    sides
        .into_iter()
        .filter(|(_, [old, new])| old != new)
        .map(|(subject, [old, new])| [subject, old, new])
        .collect()
}

/// Excel rewrites 8:30 as 8:30:00 in CSV, and as a fraction of a day in a workbook.
fn start_time(text: &str) -> Option<i64> {
    let fraction = text.parse::<f64>().ok().filter(|part| (0.0..1.0).contains(part));
    let from_fraction = fraction.map(|part| (part * (DAY / MINUTE) as f64).round() as i64 * MINUTE);
    from_fraction.or_else(|| time_of_day(text)).or_else(|| time_of_day(text.strip_suffix(":00")?))
}

impl Standard {
    /// Each problem comes with the index of its line, if it has one.
    pub fn parse(lines: &[Line]) -> Result<Standard, Vec<(Option<usize>, String)>> {
        let of_kind = |kind: &'static str| lines.iter().filter(move |line| line.0[Line::KIND] == kind);
        let start = |shift: &str| {
            of_kind("勤務帯")
                .find(|line| line.0[Line::CATEGORY] == shift)
                .and_then(|line| start_time(&line.0[Line::CONDITION]))
        };
        let [Some(day), Some(evening), Some(night)] = SHIFTS.map(start) else {
            return Err(vec![(
                None,
                "種別「勤務帯」の行で、日勤・準夜・深夜の開始時刻を 8:30 のように指定してください".into(),
            )]);
        };
        if day == evening || (evening - day).rem_euclid(DAY) >= (night - day).rem_euclid(DAY) {
            return Err(vec![(None, "勤務帯は、日勤・準夜・深夜の順に始まるようにしてください".into())]);
        }

        let mut standard = Standard::default();
        for Line([_, _, name, _, _, keywords, ..]) in of_kind("分類") {
            standard.categories.push(Category {
                name: name.clone(),
                keywords: keywords.split(['・', '、']).map(|word| word.trim().into()).collect(),
            });
        }
        let (mut problems, mut seen) = (Vec::new(), BTreeSet::new());
        for (index, line) in lines.iter().enumerate() {
            let Line([kind, area, category, hospital, ..]) = line;
            let is_repeat = ["受入", "分類"].contains(&kind.as_str())
                && !seen.insert((kind, area_key(area), category, key(hospital)));
            let added = if is_repeat {
                Err("同じ内容の行がすでにあります".into())
            } else {
                standard.add(line, [day, evening, night])
            };
            problems.extend(added.err().map(|problem| (Some(index), problem)));
        }
        if problems.is_empty() { Ok(standard) } else { Err(problems) }
    }

    fn add(
        &mut self,
        Line([kind, area, category, hospital, rank, condition, outside, note]): &Line,
        shifts: [i64; 3],
    ) -> Result<(), String> {
        let need = |text: &str, heading: &str| {
            if text.is_empty() { Err(format!("{heading}がありません")) } else { Ok(()) }
        };
        let entry = |is_scheduled: bool| {
            if kind != "案内" {
                need(area, "医療圏").and(need(hospital, "医療機関"))?;
            }
            let words =
                condition.split(['・', '、', ' ', '　']).filter(|word| !word.is_empty() && !is_scheduled);
            // A last resort's condition was once free text, and such a standard must still open.
            if let Some(word) =
                words.clone().find(|word| kind == "案内" && Circumstance::from_code(word).is_none())
            {
                return Err(format!(
                    "条件「{word}」は使えません。重症、難航、分類なし、転院のどれかにします"
                ));
            }
            if !category.is_empty() && !self.categories.iter().any(|known| known.name == *category) {
                return Err(format!("分類「{category}」が、種別「分類」の行にありません"));
            }
            if !["", "○", "〇", "◯"].contains(&outside.as_str()) {
                return Err("圏域外は ○ か空欄にしてください".into());
            }
            Ok(Entry {
                area: area.clone(),
                category: category.clone(),
                hospital: hospital.clone(),
                hospital_key: key(hospital),
                circumstances: words.filter_map(Circumstance::from_code).collect(),
                rank: if rank.is_empty() {
                    None
                } else {
                    Some(number::whole(rank).ok_or("順位は数字にしてください")?)
                },
                is_outside: !outside.is_empty(),
                schedule: if is_scheduled {
                    Schedule::parse(condition, shifts)?
                } else {
                    Schedule::default()
                },
                written: condition.clone(),
                caveat: note.clone(),
            })
        };
        match kind.as_str() {
            "名称" => self.title.clone_from(note),
            "出典" | "注記" | "勤務帯" => {}
            "分類" => need(category, "分類")?,
            "受入" => self.entries.push(need(category, "分類").and(entry(true))?),
            "輪番" => self.rotas.push(entry(true)?),
            "最終受入" => self.last_resorts.push(entry(false)?),
            "案内" => self.guidance.push(need(note, "備考").and(entry(false))?),
            "別名" => self.aliases.push(
                need(hospital, "医療機関")
                    .and(need(note, "備考（別名）"))
                    .map(|()| (key(note), key(hospital)))?,
            ),
            _ => {
                return Err(format!(
                    "種別「{kind}」は使えません。名称、出典、注記、勤務帯、分類、受入、輪番、最終受入、案内、別名のどれかにします"
                ));
            }
        }
        Ok(())
    }
}
