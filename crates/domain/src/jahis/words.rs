//! Spellings: one to show, and one to compare.

use crate::reading::Text;

/// Full-width kana, and half-width letters and digits. Never for a person's name.
pub fn tidy(source: &str) -> String {
    let is_narrow_kana = |c: &char| ('｡'..='ﾟ').contains(c);
    let narrow = |c: &char| match *c {
        '０'..='９' | 'Ａ'..='Ｚ' | 'ａ'..='ｚ' | '．' | '％' | '／' => {
            char::from_u32(u32::from(*c) - 0xFEE0).unwrap_or(*c)
        }
        '　' => ' ',
        other => other,
    };
    let chars: Vec<char> = source.replace("ｳﾞ", "ヴ").chars().collect();
    let mut tidied = String::new();
    for run in chars.chunk_by(|a, b| is_narrow_kana(a) == is_narrow_kana(b)) {
        if run.iter().all(is_narrow_kana) {
            tidied.extend(Text::new(&String::from_iter(run)).chars());
        } else {
            tidied.extend(run.iter().map(narrow));
        }
    }
    tidied
}

/// In one width, case and kana, with no spaces. A line's end is `。` and a comma `、`.
pub fn folded(source: &str) -> String {
    let katakana = |c: char| match c {
        'ぁ'..='ゖ' => char::from_u32(u32::from(c) + 0x60).unwrap_or(c),
        _ => c,
    };
    let text = Text::new(&tidy(source));
    text.chars().iter().copied().filter(|c| !matches!(c, ' ' | '・')).map(katakana).collect()
}

/// Whether `item` is a whole entry of `list`: 卵 is not among 魚卵.
pub fn is_among(item: &str, list: &str) -> bool {
    let entries = |text: &str| format!("、{}、", folded(text).replace('。', "、").trim_matches('、'));
    entries(list).contains(&entries(item))
}
