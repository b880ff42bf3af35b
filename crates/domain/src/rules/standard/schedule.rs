//! When a hospital takes a category, in the small language of a standard's 条件 column:
//! `木 午後 ×；平日 日勤 ○；△ かかりつけ`. The first clause that fits the moment decides.

use crate::code::codes;
use crate::number::narrow;
use crate::time::{DAY, Date, HOUR, Timestamp, time_of_day};

const WEEKDAYS: [&str; 7] = ["月", "火", "水", "木", "金", "土", "日"];
pub const SHIFTS: [&str; 3] = ["日勤", "準夜", "深夜"];

codes! {
    /// Best first.
    pub enum Verdict {
        Available = "available", "対応可";
        Conditional = "conditional", "条件付き";
        Unavailable = "unavailable", "対応不可";
    }
}

/// A moment, and what the calendar knows.
#[derive(Clone, Copy)]
pub struct Moment {
    pub at: Timestamp,
    pub is_holiday: fn(Date) -> bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Day {
    Working,
    Off,
    Holiday,
    /// From 0 for Monday.
    Weekday(usize),
    On(Date),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    days: Vec<Day>,
    /// Start and end since midnight. An end that is not after its start is on the next day.
    times: Vec<(i64, i64)>,
    pub verdict: Verdict,
    pub own_patients_only: bool,
    pub then_transfer: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule(Vec<Clause>);

impl Schedule {
    /// `shifts` are the times at which 日勤, 準夜 and 深夜 start.
    pub fn parse(text: &str, shifts: [i64; 3]) -> Result<Schedule, String> {
        let clauses = text.split(['；', ';']).filter(|clause| !clause.trim().is_empty());
        let clauses: Vec<Clause> =
            clauses.map(|clause| Clause::parse(clause, shifts)).collect::<Result<_, _>>()?;
        if clauses.is_empty() {
            Err("条件がありません。常に対応するなら ○ と入力します".into())
        } else {
            Ok(Schedule(clauses))
        }
    }

    pub fn at(&self, moment: Moment) -> Option<&Clause> {
        self.0.iter().find(|clause| clause.fits(moment))
    }

    pub fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        self.0.iter().map(|clause| clause.verdict)
    }
}

impl Clause {
    fn parse(text: &str, shifts: [i64; 3]) -> Result<Clause, String> {
        let (mut days, mut times, mut verdicts) = (Vec::new(), Vec::new(), Vec::new());
        let (mut own_patients_only, mut then_transfer) = (false, false);
        for word in
            text.split(|c: char| c.is_whitespace() || "・･、".contains(c)).filter(|word| !word.is_empty())
        {
            match word {
                "○" | "〇" | "◯" => verdicts.push(Verdict::Available),
                "△" => verdicts.push(Verdict::Conditional),
                "×" | "✕" | "x" | "X" => verdicts.push(Verdict::Unavailable),
                "かかりつけ" => own_patients_only = true,
                "転送前提" => then_transfer = true,
                _ => match (parse_day(word), parse_times(word, shifts)) {
                    (Some(day), _) => days.push(day),
                    (_, Some(span)) => times.push(span),
                    _ => {
                        return Err(format!(
                            "条件の「{word}」を読めません。「平日 日勤 ○」のように空白で区切ります"
                        ));
                    }
                },
            }
        }
        match verdicts[..] {
            [verdict] => Ok(Clause { days, times, verdict, own_patients_only, then_transfer }),
            _ => Err(format!("条件「{}」には ○・△・× を1つだけ入れてください", text.trim())),
        }
    }

    fn fits(&self, moment: Moment) -> bool {
        let today = moment.at.date().midnight();
        let spans = if self.times.is_empty() { &[(0, DAY)][..] } else { &self.times };
        // A span that crosses midnight belongs to the day on which it starts.
        [today, today - DAY].into_iter().any(|midnight| {
            let into_day = moment.at - midnight;
            let is_within = |&(start, end): &(i64, i64)| {
                (start..if end <= start { end + DAY } else { end }).contains(&into_day)
            };
            spans.iter().any(is_within)
                && (self.days.is_empty() || self.days.iter().any(|day| day.is(midnight.date(), moment)))
        })
    }
}

impl Day {
    fn is(self, date: Date, moment: Moment) -> bool {
        let is_off = || date.weekday() >= 5 || (moment.is_holiday)(date);
        match self {
            Day::Working => !is_off(),
            Day::Off => is_off(),
            Day::Holiday => (moment.is_holiday)(date),
            Day::Weekday(weekday) => date.weekday() == weekday,
            Day::On(day) => date == day,
        }
    }
}

fn parse_day(word: &str) -> Option<Day> {
    match word {
        "平日" => Some(Day::Working),
        "休日" => Some(Day::Off),
        "祝日" => Some(Day::Holiday),
        _ => {
            let weekday = WEEKDAYS.iter().position(|name| {
                word.strip_prefix(name).is_some_and(|rest| ["", "曜", "曜日"].contains(&rest))
            });
            weekday.map(Day::Weekday).or_else(|| Date::parse(&narrow(word)).map(Day::On))
        }
    }
}

fn parse_times(word: &str, shifts: [i64; 3]) -> Option<(i64, i64)> {
    if let Some(shift) = SHIFTS.iter().position(|name| word.trim_end_matches('帯') == *name) {
        return Some((shifts[shift], shifts[(shift + 1) % 3]));
    }
    match narrow(word).as_str() {
        "午前" => Some((0, 12 * HOUR)),
        "午後" => Some((12 * HOUR, DAY)),
        span => {
            let (start, end) = span.split_once(['-', '~', '〜'])?;
            Some((time_of_day(start)?, if end == "24:00" { DAY } else { time_of_day(end)? }))
        }
    }
}
