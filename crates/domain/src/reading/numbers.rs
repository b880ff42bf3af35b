//! Numbers as they are typed and as dictation writes them: 158, 百五十八, 一五八, 36.5.

use super::text::{Text, is_numeral};

#[derive(Clone, Copy)]
pub struct Number {
    pub tenths: u32,
    pub end: usize,
}

impl Number {
    pub fn whole(self) -> Option<u32> {
        self.tenths.is_multiple_of(10).then_some(self.tenths / 10)
    }
}

fn kanji_digit(c: char) -> Option<u32> {
    "〇一二三四五六七八九".chars().zip(0..).chain([('零', 0)]).find(|(digit, _)| *digit == c).map(|(_, n)| n)
}

pub fn digit(c: char) -> Option<u32> {
    c.to_digit(10).or_else(|| kanji_digit(c))
}

/// Not the middle of a longer number.
pub fn starts_at(text: &Text, start: usize) -> bool {
    is_numeral(text.at(start)) && !is_numeral(text.before(start)) && text.before(start) != '.'
}

pub fn at(text: &Text, start: usize) -> Option<Number> {
    if let Some(end) = text.matches(start, "ゼロ") {
        return Some(Number { tenths: 0, end });
    }
    let is_arabic = text.at(start).is_ascii_digit();
    let is_part = |c: &char| is_numeral(*c) && c.is_ascii_digit() == is_arabic;
    let run: Vec<char> = (start..start + 7).map(|index| text.at(index)).take_while(is_part).collect();
    let units = match run.len() {
        _ if run.contains(&'十') || run.contains(&'百') => with_places(&run)?,
        1..=4 => run.iter().try_fold(0, |sum, c| Some(sum * 10 + digit(*c)?))?,
        _ => return None,
    };
    let end = start + run.len();
    match digit(text.at(end + 1)).filter(|_| matches!(text.at(end), '.' | '点')) {
        None => Some(Number { tenths: units * 10, end }),
        // Two decimal places are no vital sign.
        Some(_) if is_numeral(text.at(end + 2)) => None,
        Some(tenth) => Some(Number { tenths: units * 10 + tenth, end: end + 2 }),
    }
}

pub fn whole_at(text: &Text, start: usize) -> Option<(u32, usize)> {
    let number = at(text, start)?;
    Some((number.whole()?, number.end))
}

/// `None` for two numbers that have run together.
fn with_places(run: &[char]) -> Option<u32> {
    let (mut sum, mut last_place, mut pending) = (0, 1000, None);
    for &c in run {
        let place = match c {
            '百' => 100,
            '十' => 10,
            _ if pending.replace(kanji_digit(c)?).is_none() => continue,
            _ => return None,
        };
        if place >= last_place {
            return None;
        }
        sum += place * pending.take().unwrap_or(1);
        last_place = place;
    }
    Some(sum + pending.unwrap_or(0))
}
