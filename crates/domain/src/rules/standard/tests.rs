use super::*;
use crate::time::{Date, time_of_day};
use Verdict::*;

fn lines(rows: &str) -> Vec<Line> {
    let rows =
        format!("勤務帯,,日勤,,,8:30:00\n勤務帯,,準夜,,,17:00\n勤務帯,,深夜,,,0\n分類,,重篤,,,重篤\n{rows}");
    rows.lines()
        .map(|row| Line(std::array::from_fn(|index| row.split(',').nth(index).unwrap_or("").into())))
        .collect()
}

/// In December 2026 the 21st is a Monday. The 23rd stands in for a holiday.
fn moment(day: u32, time: &str) -> Moment {
    Moment {
        at: Date::new(2026, 12, day).unwrap().midnight() + time_of_day(time).unwrap(),
        is_holiday: |date| date.day == 23,
    }
}

#[test]
fn conditions_change_at_shifts_midnight_and_holidays() {
    let thursday_nights = "8:00-18:00 ○；木 18:00-8:00 ○";
    for (condition, day, time, expected) in [
        ("平日 日勤 ○", 21, "8:29", Unavailable),
        ("平日 日勤 ○", 21, "8:30", Available),
        ("平日 日勤 ○", 21, "16:59", Available),
        ("平日 日勤 ○", 21, "17:00", Unavailable),
        ("平日 日勤 ○", 23, "10:00", Unavailable),
        ("平日 日勤 ○", 26, "10:00", Unavailable),
        ("平日 日勤・準夜 ○；△", 21, "23:59", Available),
        ("平日 日勤・準夜 ○；△", 22, "0:00", Conditional),
        ("休日 深夜 ×；○", 23, "0:00", Unavailable),
        ("休日 深夜 ×；○", 24, "0:00", Available),
        ("祝日 ×；水 ○", 23, "10:00", Unavailable),
        ("木 午後 ×；平日 日勤 ○", 24, "11:59", Available),
        ("木 午後 ×；平日 日勤 ○", 24, "12:00", Unavailable),
        (thursday_nights, 24, "7:59", Unavailable),
        (thursday_nights, 24, "18:00", Available),
        (thursday_nights, 25, "7:59", Available),
        (thursday_nights, 25, "18:00", Unavailable),
        ("2026-12-21 １７：００〜８：３０ 〇", 22, "3:00", Available),
        ("○ 転送前提", 21, "10:00", Conditional),
        ("○ かかりつけ", 21, "10:00", Conditional),
    ] {
        let standard = Standard::parse(&lines(&format!("受入,村山,重篤,甲病院,,{condition}"))).unwrap();
        assert_eq!(
            standard.query("村山地域二次保健医療圏", "重篤", moment(day, time))[0].1.verdict,
            expected,
            "{condition} {day} {time}"
        );
    }
}

#[test]
fn a_hospital_for_its_own_patients_takes_one_of_them() {
    let standard =
        Standard::parse(&lines("受入,村山,重篤,甲病院,,○ かかりつけ\n別名,,,甲病院,,,,医療法人　甲病院"))
            .unwrap();
    assert!(standard.names(&standard.entries[0], "医療法人甲病院"));
    assert_eq!(standard.entries[0].listing(moment(21, "10:00"), true).verdict, Available);
}

#[test]
fn the_best_is_available_then_inside_then_ranked_then_on_duty() {
    let rows = "受入,村山,重篤,戊,1,×\n受入,村山,重篤,丁,,○,○\n受入,村山,重篤,丙,,○\n受入,村山,重篤,乙,,○\n受入,村山,重篤,甲,2,○\n輪番,村山,,乙,,月 ○";
    let standard = Standard::parse(&lines(rows)).unwrap();
    let order = |day| {
        standard.query("村山", "重篤", moment(day, "10:00")).iter().map(|(name, _)| *name).collect::<String>()
    };
    assert_eq!((order(21), order(22)), ("甲乙丙丁戊".into(), "甲丙乙丁戊".into()));
}

#[test]
fn a_problem_names_its_line_and_cause() {
    for (row, cause) in [
        ("受入,村山,重篤,甲,,平日日勤 ○", "「平日日勤」を読めません"),
        ("受入,村山,重篤,甲,,平日", "1つだけ"),
        ("受入,村山,熱傷,甲,,○", "分類「熱傷」"),
        ("受入,村山,重篤,,,○", "医療機関がありません"),
        ("分類,,重篤", "すでにあります"),
        ("受付,村山", "種別「受付」"),
    ] {
        let problems = Standard::parse(&lines(row)).unwrap_err();
        assert!(problems[0].0 == Some(4) && problems[0].1.contains(cause), "{problems:?}");
    }
}

#[test]
fn differences_show_what_was_added_changed_and_removed() {
    let found = differences(
        &lines("受入,村山,重篤,甲,,○\n受入,村山,重篤,乙,,○"),
        &lines("受入,村山,重篤,丙,,○\n受入,村山,重篤,甲,1,△"),
    );
    let found: Vec<_> = found.iter().map(|parts| parts.join("|")).collect();
    assert_eq!(
        found,
        ["受入 / 村山 / 重篤 / 丙||○", "受入 / 村山 / 重篤 / 乙|○|", "受入 / 村山 / 重篤 / 甲|○|順位:1 / △"]
    );
}
