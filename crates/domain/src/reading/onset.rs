//! When it began.

use super::context::{Context, Scope};
use super::text::Text;
use super::{Heard, Said, numbers};
use crate::time::{DAY, HOUR, MINUTE, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SaidOnset {
    Ago(i64),
    Clock {
        since_midnight: i64,
        is_yesterday: bool,
        /// Such as 2時, with no word for morning or afternoon.
        could_be_afternoon: bool,
    },
}

impl SaidOnset {
    /// `None` when either half of the day would fit.
    pub fn at(self, said_at: Timestamp) -> Option<Timestamp> {
        let (time, is_yesterday, could_be_afternoon) = match self {
            SaidOnset::Ago(elapsed) => return Some(said_at - elapsed),
            SaidOnset::Clock { since_midnight, is_yesterday, could_be_afternoon } => {
                (said_at.date().midnight() + since_midnight, is_yesterday, could_be_afternoon)
            }
        };
        let is_still_to_come = time > said_at + 5 * MINUTE;
        let at = if is_yesterday || is_still_to_come { time - DAY } else { time };
        (!could_be_afternoon || at + 12 * HOUR > said_at).then_some(at)
    }
}

const NAMED: &str = "(発症|受傷|最終健常|最終健在|最終未発症)(確認|)(時刻|時間|)(は|が|:|)_(昨日|昨夜|今朝|本日|)(の|)(午前|午後|朝|夜|)";
const OTHER_EVENT: &str =
    "(頃|ごろ|ころ|)(に|の|)_(~|)(救急|要請|通報|覚知|接触|現着|到着|出発|測定)|(に|)(内服|食事|受診)";

/// One that is called the onset, or else the first.
pub fn find(context: &Context) -> Option<Heard> {
    let text = context.text;
    let starts = (0..text.chars().len()).filter(|start| numbers::starts_at(text, *start));
    let times = starts.filter(|start| context.scope(*start) == Scope::Today).filter_map(|start| {
        let (onset, end) = elapsed(text, start).or_else(|| clock(text, start))?;
        let is_named = text.follows(start, NAMED) || text.has(end, "(頃|ごろ|ころ|)(に|)(発症|受傷)");
        let is_beginning = text.has(end, "(頃|ごろ|ころ|くらい|すぎ|過ぎ|)(から|より|に)|頃|ごろ|ころ")
            && !text.has(end, OTHER_EVENT)
            && !text.contains(text.clause_before(start, 10), "食事|飲食|内服|一昨|日前");
        (is_named || is_beginning).then_some((is_named, Heard { said: Said::Onset(onset), span: start..end }))
    });
    times.min_by_key(|(is_named, _)| !is_named).map(|(_, heard)| heard)
}

fn elapsed(text: &Text, start: usize) -> Option<(SaidOnset, usize)> {
    let (count, unit) = numbers::whole_at(text, start)?;
    let end = text.matches(unit, "(分|時間(半|#分|))(ほど|くらい|ぐらい|)前")?;
    let elapsed = match text.at(unit) {
        '分' => i64::from(count) * MINUTE,
        _ => i64::from(count) * HOUR + minutes(text, unit + 2).0,
    };
    (!text.follows(start, "時間|時")).then_some((SaidOnset::Ago(elapsed), end))
}

fn minutes(text: &Text, start: usize) -> (i64, usize) {
    match numbers::whole_at(text, start) {
        _ if text.at(start) == '半' => (30 * MINUTE, start + 1),
        Some((count @ ..60, end)) => (i64::from(count) * MINUTE, text.skip(end, "分")),
        _ => (0, start),
    }
}

fn clock(text: &Text, start: usize) -> Option<(SaidOnset, usize)> {
    let (hour, mark) = numbers::whole_at(text, start).filter(|(hour, _)| *hour < 24)?;
    if !text.has(mark, "時|:#") || text.has(mark, "時間") {
        return None;
    }
    let (past_hour, end) = minutes(text, mark + 1);
    let is_morning = text.follows(start, "(午前|朝|未明|深夜|夜中|明け方)(の|)");
    let is_evening =
        text.follows(start, "午後|(夕|夕方|夜|晩)(の|)") && (hour >= 5 || text.follows(start, "午後"));
    let hour = match hour {
        12 if is_morning || text.follows(start, "夜(の|)") => 0,
        ..12 if is_evening => hour + 12,
        _ => hour,
    };
    let onset = SaidOnset::Clock {
        since_midnight: i64::from(hour) * HOUR + past_hour,
        is_yesterday: text.contains(text.clause_before(start, 6), "昨(日|夕)")
            || (is_evening && text.follows(start, "昨(夜|晩)(の|)")),
        could_be_afternoon: (1..12).contains(&hour) && !is_morning && text.at(mark) == '時',
    };
    Some((onset, end))
}
