//! The optional part of the form: what a crew says in its first and second call to a hospital.

use super::form::{Field, Reader};
use crate::code::{Code, codes};
use crate::time::{DAY, Date, HOUR, MINUTE, Timestamp, time_of_day};
use serde::{Deserialize, Serialize};

pub(super) const MOST_CHARS: usize = 500;

pub const COMPLAINTS: &[&str] = &[
    "意識障害",
    "胸痛",
    "呼吸困難",
    "麻痺・ろれつ不良",
    "頭痛",
    "めまい",
    "けいれん",
    "腹痛",
    "吐血・下血",
    "嘔吐",
    "発熱",
    "転倒",
    "交通事故",
    "外傷",
    "熱傷",
    "中毒",
    "体動困難",
];
pub const HISTORIES: &[&str] = &[
    "高血圧",
    "糖尿病",
    "心疾患",
    "脳卒中",
    "呼吸器疾患",
    "透析",
    "がん",
    "認知症",
    "精神疾患",
    "妊娠中",
    "特になし",
];

/// What can be tapped for a field. They are stored as the words themselves.
pub fn choices(field: Field) -> &'static [&'static str] {
    match field {
        Field::ComplaintChips => COMPLAINTS,
        Field::HistoryChips => HISTORIES,
        Field::DailyActivity => &["自立", "一部介助", "全介助", "寝たきり"],
        Field::CareLevel => {
            &["認定なし", "要支援1", "要支援2", "要介護1", "要介護2", "要介護3", "要介護4", "要介護5"]
        }
        Field::Residence => &["自宅（独居）", "自宅（同居）", "施設", "その他"],
        Field::Companion => &["家族", "施設職員", "知人", "警察官", "なし"],
        Field::Treatment => &[
            "心肺蘇生",
            "除細動",
            "気道確保",
            "静脈路確保",
            "薬剤投与",
            "止血",
            "固定",
            "保温",
            "心電図",
            "血糖測定",
        ],
        _ => &[],
    }
}

codes! {
    pub enum OnsetDay {
        Today = "today", "本日";
        Yesterday = "yesterday", "昨日";
        Earlier = "earlier", "2日以上前";
        Unknown = "unknown", "不明";
    }
}

impl OnsetDay {
    pub fn of(date: Date, now: Timestamp) -> OnsetDay {
        match (now.date().midnight() - date.midnight()) / DAY {
            ..=0 => OnsetDay::Today,
            1 => OnsetDay::Yesterday,
            _ => OnsetDay::Earlier,
        }
    }
}

/// The tapped words and then the typed text, as one list.
pub fn chips_and_text(reader: &mut Reader, chips: Field, text: Field, most_chars: usize) -> String {
    let parts = [tapped(reader, chips), reader.text(text, most_chars)];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("、")
}

fn tapped(reader: &mut Reader, field: Field) -> String {
    reader.text(field, MOST_CHARS).replace(',', "、")
}

/// The onset is shown among these, but is no text.
pub fn is_detail(field: Field) -> bool {
    (Field::Event..=Field::Treatment).contains(&field)
}

pub fn read(reader: &mut Reader, field: Field) -> String {
    if choices(field).is_empty() { reader.text(field, MOST_CHARS) } else { tapped(reader, field) }
}

/// A stored format. It has a date, since 本日 would be wrong after midnight.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Onset {
    At(Timestamp),
    On(Date),
    /// With the time since midnight, if one was given.
    Vague(OnsetDay, Option<i64>),
}

impl Onset {
    /// `earlier` is given when only the time is being corrected: its day may have been typed before midnight.
    pub fn read(reader: &mut Reader, now: Timestamp, earlier: Option<Onset>) -> Option<Onset> {
        let time = reader.parsed(Field::OnsetTime, "は 0930 のように24時間制で入力してください", time_of_day);
        let today = now.date().midnight();
        let earlier_day = earlier.and_then(Onset::date).map(Date::midnight).filter(|day| *day < today);
        let is_to_come = time.is_some_and(|time| today + time > now + 5 * MINUTE);
        let midnight = match (reader.choice(Field::OnsetDay), time) {
            (None, None) => return None,
            (Some(OnsetDay::Yesterday), _) => earlier_day.unwrap_or(today - DAY),
            (Some(OnsetDay::Today), None) => earlier_day.unwrap_or(today),
            (Some(OnsetDay::Today), _) if is_to_come => {
                earlier_day.or_else(|| reader.refuse(Field::OnsetTime, "が未来の時刻です"))?
            }
            (None, _) if is_to_come => today - DAY,
            (Some(OnsetDay::Today) | None, _) => today,
            (Some(vague), time) => return Some(Onset::Vague(vague, time)),
        };
        Some(time.map_or(Onset::On(midnight.date()), |time| Onset::At(midnight + time)))
    }

    fn date(self) -> Option<Date> {
        match self {
            Onset::At(at) => Some(at.date()),
            Onset::On(date) => Some(date),
            Onset::Vague(..) => None,
        }
    }
}

impl std::fmt::Display for Onset {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Onset::At(at) => f.write_str(&at.day_and_clock()),
            Onset::On(date) => write!(f, "{}/{}", date.month, date.day),
            Onset::Vague(day, None) => f.write_str(day.label()),
            Onset::Vague(day, Some(time)) => {
                write!(f, "{} {:02}:{:02}", day.label(), time / HOUR, time % HOUR / MINUTE)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patient::form::Form;

    #[test]
    fn onset_is_the_latest_such_time_unless_a_day_is_given() {
        let now = Date::new(2026, 12, 20).unwrap().midnight() + 10 * MINUTE;
        for (day, time, shown) in [
            ("", "２３５０", Some("12/19 23:50")),
            ("", "0:05", Some("12/20 00:05")),
            ("yesterday", "005", Some("12/19 00:05")),
            ("yesterday", "", Some("12/19")),
            ("unknown", "", Some("不明")),
            ("today", "2350", None),
            ("", "2460", None),
            ("", "9", None),
        ] {
            let form = Form::from([(Field::OnsetDay, day), (Field::OnsetTime, time)]);
            let mut reader = Reader::new(&form);
            let onset =
                Onset::read(&mut reader, now, None).map(|onset| onset.to_string()).unwrap_or_default();
            assert_eq!(reader.finish(onset).ok().as_deref(), shown, "{day} {time}");
        }
    }
}
