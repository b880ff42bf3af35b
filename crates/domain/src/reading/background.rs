//! History, allergies, unflagged medicines and daily activity, in the speaker's own words.

use super::context::{Context, Stance};
use super::text::is_noun;
use super::{Heard, Said};

const NOUN: &str = "(@|くも膜|うつ|がん|てんかん|ぜんそく|そば|えび|かに)(@|がん)*";
const ILLNESS: &str = "症|病|炎|癌|がん|梗塞|血圧|出血|不全|瘤|喘息|ぜんそく|細動|骨折|卒中|解離|疾患|てんかん|不整脈|障害|COPD|結石";
const DAILY_ACTIVITY: [(&str, &str); 4] = [
    ("自立", "(ADL|日常生活(動作|))(）|)(は|:|)_(ほぼ|)自立"),
    ("一部介助", "(一部|部分)介助"),
    ("全介助", "全介助"),
    ("寝たきり", "寝たきり|(長期|終日)臥床"),
];

pub fn find(context: &Context) -> Vec<Heard> {
    let (text, mut heard) = (context.text, Vec::new());
    for start in 0..text.chars().len() {
        let activity =
            DAILY_ACTIVITY.iter().find_map(|(word, pattern)| Some((*word, text.matches(start, pattern)?)));
        if let Some((word, end)) = activity
            && matches!(context.stance(&(start..end), false), Stance::Present | Stance::Past)
        {
            heard.push(Heard { said: Said::DailyActivity(word), span: start..end });
        }
        if let Some(end) = text.matches(start, NOUN).filter(|_| !is_noun(text.before(start))) {
            heard.extend(noun(context, start, end).map(|said| Heard { said, span: start..end }));
        }
    }
    heard
}

fn noun(context: &Context, start: usize, end: usize) -> Option<Said> {
    let text = context.text;
    let word = text.slice(start..end);
    let stance = context.stance(&(start..end), false);
    let allergen = word.strip_suffix("アレルギー");
    let medicine = ["内服中", "服用中", "内服", "服用"].iter().find_map(|verb| word.strip_suffix(verb));
    match stance {
        Stance::Unrelated => None,
        Stance::Denied => (allergen == Some("")).then(|| Said::Allergy("なし".into())),
        _ if allergen.is_some() => {
            allergen.filter(|name| !name.is_empty()).map(|name| Said::Allergy(name.into()))
        }
        _ if text.follows(start, "アレルギー(歴|)(は|:)_") => Some(Said::Allergy(word)),
        _ if let Some(after) = text.matches(end, "(の|に|で)アレルギー") => {
            (context.stance(&(start..after), false) != Stance::Denied).then_some(Said::Allergy(word))
        }
        _ if medicine.is_some() => {
            medicine.filter(|name| !name.is_empty()).map(|name| Said::Medicine(name.into()))
        }
        Stance::Past if text.follows(end, ILLNESS) => Some(Said::History(word)),
        _ => None,
    }
}
