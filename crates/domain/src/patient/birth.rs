//! Birth dates in either calendar, and ages.

use super::form::{Field, Reader};
use crate::code::{Code, codes};
use crate::number;
use crate::time::{DAY, Date};
use serde::{Deserialize, Serialize};
use std::fmt;

pub const MAX_AGE: u32 = 130;

codes! {
    pub enum Era {
        Meiji = "meiji", "明治";
        Taisho = "taisho", "大正";
        Showa = "showa", "昭和";
        Heisei = "heisei", "平成";
        Reiwa = "reiwa", "令和";
        Western = "western", "西暦";
    }
}

impl Era {
    fn first_day(self) -> Date {
        let (year, month, day) = match self {
            Era::Western => (1, 1, 1),
            Era::Meiji => (1868, 1, 25),
            Era::Taisho => (1912, 7, 30),
            Era::Showa => (1926, 12, 25),
            Era::Heisei => (1989, 1, 8),
            Era::Reiwa => (2019, 5, 1),
        };
        Date { year, month, day }
    }

    /// The era that `date` falls in, and its year there.
    pub fn of(date: Date) -> (Era, i32) {
        let begun = Era::ALL.iter().copied().filter(|era| era.first_day() <= date);
        let era = begun.max_by_key(|era| era.first_day()).unwrap_or(Era::Western);
        (era, date.year - era.first_day().year + 1)
    }
}

/// `昭和25年3月4日（1950年）`
pub fn show(date: Date) -> String {
    let (era, year) = Era::of(date);
    let year = if year == 1 { "元".into() } else { year.to_string() };
    format!("{}{year}年{}月{}日（{}年）", era.label(), date.month, date.day, date.year)
}

/// Three empty fields mean that the birth date is unknown.
pub fn read(reader: &mut Reader, today: Date) -> Option<Date> {
    let parts = [Field::BirthYear, Field::BirthMonth, Field::BirthDay].map(|field| reader.form.get(field));
    if parts.iter().all(|part| part.is_empty()) {
        return None;
    }
    let era = reader.choice(Field::Era);
    parse(era, parts, today).map_or_else(|problem| reader.refuse(Field::BirthYear, &problem), Some)
}

fn parse(era: Option<Era>, [year, month, day]: [&str; 3], today: Date) -> Result<Date, String> {
    let [year, month, day] =
        [year.trim_end_matches('年'), month.trim_end_matches('月'), day.trim_end_matches('日')];
    let year = if year == "元" { Some(1) } else { number::whole(year) };
    let year = year.and_then(|year| i32::try_from(year).ok()).filter(|year| (1..10_000).contains(year));
    let (Some(year), Some(month), Some(day)) = (year, number::whole(month), number::whole(day)) else {
        return Err("は年・月・日をすべて数字で入力してください。分からないときは空欄にします".into());
    };
    let era = match era {
        // Four digits can only be a Western year, whichever button is pressed.
        _ if year >= 1000 => Era::Western,
        Some(Era::Western) => return Err("の西暦は4桁で入力してください".into()),
        Some(era) => era,
        None => return Err("の元号を選んでください".into()),
    };
    let date = Date::new(era.first_day().year + year - 1, month, day).ok_or("が存在しない日付です")?;
    if date > today {
        Err("が未来の日付です".into())
    } else if era != Era::Western && Era::of(date).0 != era {
        Err(format!("が{}の期間外です。この日は{}です", era.label(), show(date)))
    } else if matches!(Age::on(today, date), Age::Years(years) if years > MAX_AGE) {
        Err(format!("が{MAX_AGE}歳を超えています"))
    } else {
        Ok(date)
    }
}

/// Never as fine as days: hospitals see the age before they may see the birth date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Age {
    #[default]
    Unknown,
    /// Under 28 days.
    Newborn,
    Months(u32),
    Years(u32),
    Estimated(u32),
}

impl Age {
    pub fn on(today: Date, birth: Date) -> Age {
        let month_index = |date: Date| i64::from(date.year) * 12 + i64::from(date.month);
        let months = month_index(today) - month_index(birth) - i64::from(today.day < birth.day);
        match u32::try_from(months).unwrap_or(0) {
            _ if today.midnight() - birth.midnight() < 28 * DAY => Age::Newborn,
            months @ ..12 => Age::Months(months),
            months => Age::Years(months / 12),
        }
    }
}

codes! {
    /// The Fire and Disaster Management Agency's bands.
    pub enum AgeBand {
        Newborn = "newborn", "新生児";
        Infant = "infant", "乳幼児";
        Youth = "youth", "少年";
        Adult = "adult", "成人";
        Elderly = "elderly", "高齢者";
    }
}

impl Age {
    pub fn band(self) -> Option<AgeBand> {
        Some(match self {
            Age::Unknown => return None,
            Age::Newborn => AgeBand::Newborn,
            Age::Months(_) | Age::Years(..7) | Age::Estimated(..7) => AgeBand::Infant,
            Age::Years(..18) | Age::Estimated(..18) => AgeBand::Youth,
            Age::Years(..65) | Age::Estimated(..65) => AgeBand::Adult,
            Age::Years(_) | Age::Estimated(_) => AgeBand::Elderly,
        })
    }
}

impl fmt::Display for Age {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Age::Unknown => f.write_str("年齢不明"),
            Age::Newborn => f.write_str("生後28日未満"),
            Age::Months(months) => write!(f, "生後{months}か月"),
            Age::Years(years) => write!(f, "{years}歳"),
            Age::Estimated(years) => write!(f, "推定{years}歳"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const TODAY: Date = Date { year: 2026, month: 12, day: 20 };

    fn date(year: i32, month: u32, day: u32) -> Date {
        Date::new(year, month, day).unwrap()
    }

    #[test]
    fn eras_change_in_the_middle_of_a_year() {
        assert_eq!(parse(Some(Era::Showa), ["64", "1", "7"], TODAY), Ok(date(1989, 1, 7)));
        assert_eq!(parse(Some(Era::Heisei), ["元", "１", "８"], TODAY), Ok(date(1989, 1, 8)));
        assert_eq!(parse(Some(Era::Heisei), ["元年", "1月", "8日"], TODAY), Ok(date(1989, 1, 8)));
        assert_eq!(parse(Some(Era::Heisei), ["31", "4", "30"], TODAY), Ok(date(2019, 4, 30)));
        assert_eq!(show(date(2019, 5, 1)), "令和元年5月1日（2019年）");
    }

    #[test]
    fn each_refusal_names_its_cause() {
        for (era, parts, cause) in [
            (Some(Era::Showa), ["64", "1", "8"], "平成元年1月8日"),
            (Some(Era::Reiwa), ["1", "4", "30"], "平成31年4月30日"),
            (Some(Era::Showa), ["25", "2", "30"], "存在しない"),
            (Some(Era::Reiwa), ["8", "12", "21"], "未来"),
            (Some(Era::Western), ["50", "1", "1"], "4桁"),
            (Some(Era::Western), ["1850", "1", "1"], "130歳"),
            (Some(Era::Showa), ["25", "", "1"], "すべて"),
            (None, ["25", "1", "1"], "元号"),
        ] {
            let problem = parse(era, parts, TODAY).unwrap_err();
            assert!(problem.contains(cause), "{parts:?}: {problem}");
        }
    }

    #[test]
    fn age_turns_on_the_birthday() {
        assert_eq!(Age::on(TODAY, date(1950, 12, 20)), Age::Years(76));
        assert_eq!(Age::on(TODAY, date(1950, 12, 21)), Age::Years(75));
        assert_eq!(Age::on(date(2025, 2, 28), date(2024, 2, 29)), Age::Months(11));
        assert_eq!(Age::on(date(2025, 3, 1), date(2024, 2, 29)), Age::Years(1));
        assert_eq!(Age::on(TODAY, date(2026, 11, 23)), Age::Newborn);
        assert_eq!(Age::on(TODAY, date(2026, 11, 22)), Age::Months(0));
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn both_calendars_give_the_same_day(days_old in 0i64..47_000) {
            let birth = (TODAY.midnight() - days_old * DAY).date();
            let (month, day) = (birth.month.to_string(), birth.day.to_string());
            for (era, year) in [Era::of(birth), (Era::Western, birth.year)] {
                prop_assert_eq!(parse(Some(era), [&year.to_string(), &month, &day], TODAY), Ok(birth));
            }
        }

        #[test]
        fn nobody_gets_younger(days_old in 0i64..47_000, later in 0i64..800) {
            let birth = (TODAY.midnight() - days_old * DAY).date();
            let then = (TODAY.midnight() + later * DAY).date();
            prop_assert!(Age::on(TODAY, birth) <= Age::on(then, birth));
            if let Age::Years(years) = Age::on(TODAY, birth) {
                prop_assert!((i64::from(years) * 365..i64::from(years + 1) * 366).contains(&days_old));
            }
        }
    }
}
