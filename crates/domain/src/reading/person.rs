//! The patient's age and sex, and not a relative's.

use super::context::{CORRECTION, Context, RELATIVE, Scope};
use super::text::Text;
use super::{Heard, Said, numbers};
use crate::patient::Sex;
use crate::patient::birth::{Age, MAX_AGE};

const MALE: &str = "男性|男子|男児|男の(子|人|方|赤ちゃん)|おじい(さん|ちゃん)|だんせい";
const FEMALE: &str =
    "女性|女子|女児|女の(子|人|方|赤ちゃん)|おばあ(さん|ちゃん)|じょせい|妊婦|初産婦|経産婦|褥婦";

/// What is said from this place, and where it ends.
type Reader = fn(&Text, usize) -> Option<(Said, usize)>;

/// The first of each, unless the speaker takes it back.
pub fn find(context: &Context) -> Vec<Heard> {
    let readers: [Reader; 2] = [age, sex];
    let first = |read: Reader| {
        let (text, mut kept) = (context.text, None::<Heard>);
        for start in (0..text.chars().len()).filter(|start| context.scope(*start) != Scope::Family) {
            let Some((said, end)) = read(text, start).filter(|(_, end)| !is_anothers(text, start, *end))
            else {
                continue;
            };
            let replaces =
                |kept: &Heard| start < kept.span.end + 30 && text.contains(kept.span.end..start, CORRECTION);
            if kept.as_ref().map_or(context.scope(start) != Scope::Past, replaces) {
                kept = Some(Heard { said, span: start..end });
            }
        }
        kept
    };
    readers.into_iter().filter_map(first).collect()
}

fn is_anothers(text: &Text, start: usize, end: usize) -> bool {
    text.follows(
        start,
        &format!("({RELATIVE}|通行人|職員|通報|発見者|第一発見者)(は|が|も|の|（|)_(#歳(の|)|)"),
    ) || text.has(end, &format!("(の|)_{RELATIVE}(が|は|も|と|に|の|を|から|より)"))
        || text.has(end, "(が|に|から)(発見|通報|目撃)|健診|健康診査")
}

fn age(text: &Text, start: usize) -> Option<(Said, usize)> {
    let (count, end) = numbers::whole_at(text, start).filter(|_| numbers::starts_at(text, start))?;
    if text.follows(start, "#(〜|-|から|、)|妊娠|在胎|歳") && !text.follows(start, "(@|。)#、") {
        return None;
    }
    let is_since_birth = text.follows(start, "生後_|月齢_");
    let is_baby = |end| is_since_birth || text.has(end, "(の|、|)_(男|女|乳児|赤ちゃん)");
    let (age, end) = if let Some(end) = text.matches(end, "_(歳|才|さい|YO|Y.O|Y/O|Y(M|F| |、))") {
        let is_a_date = text.has(end, "時|の(時|とき|頃|ころ)|から|より|まで|年(上|下)|以(上|下|降)|未満|代|台|で~(死亡|亡|発症|診断|手術)");
        if is_a_date || count > MAX_AGE {
            return None;
        }
        let is_estimate =
            text.follows(start, "推定(年齢|)_|約|およそ") || text.has(end, "くらい|ぐらい|前後|位");
        (if is_estimate { Age::Estimated(count) } else { Age::Years(count) }, end)
    } else if let Some(end) = text.matches(end, "か月").filter(|end| is_baby(*end)) {
        (if count < 12 { Age::Months(count) } else { Age::Years(count / 12) }, end)
    } else if count <= MAX_AGE && is_bare_age(text, start, end) {
        (Age::Years(count), end)
    } else {
        let days = match text.at(end) {
            '週' if is_since_birth => 7 * count,
            '日' if is_since_birth => count,
            _ if text.follows(start, "日齢_") => count,
            _ => return None,
        };
        (if days < 28 { Age::Newborn } else { Age::Months(days / 30) }, end)
    };
    Some((Said::Age(age), end))
}

fn is_bare_age(text: &Text, start: usize, end: usize) -> bool {
    let opens_report = start == 0 || text.follows(start, "(患者|傷病者)(さん|)は_");
    (text.follows(start, "年齢(は|:|)_") && !text.has(end, "代|台|から|〜"))
        || (opens_report && text.has(end, "の(男|女)性"))
}

fn sex(text: &Text, start: usize) -> Option<(Said, usize)> {
    let (sex, end) = match text.at(start) {
        _ if let Some(end) = text.matches(start, MALE) => (Sex::Male, end),
        _ if let Some(end) = text.matches(start, FEMALE) => (Sex::Female, end),
        letter @ ('男' | 'M' | '女' | 'F')
            if !text.splits_word(start + 1) && text.follows(start, "(歳|才|YO|性別)(の|、|は|:|)_") =>
        {
            (if matches!(letter, '男' | 'M') { Sex::Male } else { Sex::Female }, start + 1)
        }
        _ => return None,
    };
    Some((Said::Sex(sex), end))
}
