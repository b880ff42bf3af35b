//! Keeps a patient's name out of free text, for a crew that typed it into the wrong box.

use super::chart::Chart;
use super::fact::Fact;
use super::form::Field;
use crate::reading::Text;
use crate::rules::urgency::{Protocol, Stage};
use std::sync::LazyLock;

const HONORIFIC: &str = "_(さん|様|さま|氏|ちゃん|くん|君|殿|家|宅)";

/// Words that a part of a name may happen to be, or be inside: 清明 is also a given name.
static CLINICAL_WORDS: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    let protocol = Protocol::shipped(Stage::Field);
    let patterns =
        protocol.iter().flat_map(Protocol::findings).flat_map(|finding| &finding.words).map(String::as_str);
    let listed =
        include_str!("../../../../data/clinical-words.txt").lines().filter(|line| !line.starts_with('#'));
    let words = patterns.chain(listed).flat_map(|words| words.split(|c: char| !c.is_alphanumeric()));
    words.map(folded).filter(|word| word.len() > 1).collect()
});

/// In one width, case and kana, with no spaces.
fn folded(text: &str) -> Vec<char> {
    Text::new(text).chars().iter().filter(|c| !is_gap(**c)).map(|c| katakana(*c)).collect()
}

fn katakana(c: char) -> char {
    if ('ぁ'..='ゖ').contains(&c) { char::from_u32(u32::from(c) + 0x60).unwrap_or(c) } else { c }
}

fn is_gap(c: char) -> bool {
    matches!(c, ' ' | '・' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}

/// Every name that a case has held, and their parts. Longest first.
#[derive(Default)]
pub struct Names(Vec<Vec<char>>);

impl Chart {
    pub fn names(&self) -> Names {
        Names::of(self.history(Field::Name).filter_map(|entry| match &entry.fact {
            Fact::Text(_, name) => Some(name.as_str()),
            _ => None,
        }))
    }
}

impl Names {
    pub fn of<'a>(names: impl IntoIterator<Item = &'a str>) -> Names {
        let mut all = Vec::new();
        for name in names {
            let parts = name.split(|c: char| c.is_whitespace() || "・･()（）,、，/／".contains(c));
            let parts: Vec<Vec<char>> = parts.map(folded).filter(|part| !part.is_empty()).collect();
            if let [whole] = &parts[..]
                && whole.len() > 2
                && !whole[0].is_ascii()
            {
                all.extend(likely_parts(whole));
            }
            all.push(parts.concat());
            all.extend(parts);
        }
        all.retain(|name| !name.is_empty());
        all.sort_by_key(|name| std::cmp::Reverse(name.len()));
        Names(all)
    }

    pub fn hide_in(&self, text: &mut String) {
        *text = self.replaced(text, "（氏名）");
    }

    pub fn replaced(&self, source: &str, mark: &str) -> String {
        if self.0.is_empty() {
            return source.into();
        }
        let text = Text::new(source);
        let places: Vec<usize> = (0..text.chars().len()).filter(|place| !is_gap(text.at(*place))).collect();
        let letters: Vec<char> = places.iter().map(|place| katakana(text.at(*place))).collect();
        let source: Vec<char> = source.chars().collect();
        let (mut shown, mut copied, mut index) = (String::new(), 0, 0);
        while index < letters.len() {
            let span = |length: usize| places[index]..places[index + length - 1] + 1;
            let is_name = |name: &&Vec<char>| {
                letters[index..].starts_with(name) && {
                    let (span, length) = (span(name.len()), name.len());
                    // One character alone, such as 林, is too often part of another word.
                    let stands_alone =
                        !text.before(span.start).is_alphanumeric() && !text.at(span.end).is_alphanumeric();
                    let is_in_word = text.splits_word(span.start) || text.splits_word(span.end);
                    text.has(span.end, HONORIFIC)
                        || (!is_in_word
                            && (length > 1 || stands_alone)
                            && !is_clinical(&letters, index, length))
                }
            };
            let Some(name) = self.0.iter().find(is_name) else {
                index += 1;
                continue;
            };
            let hidden = text.source_span(&span(name.len()));
            shown.extend(&source[copied.min(hidden.start)..hidden.start]);
            shown += mark;
            copied = hidden.end;
            index += name.len();
        }
        shown + &source[copied..].iter().collect::<String>()
    }
}

/// With no space to go by, the family name is most often two characters, but 林 and 長谷川 are common too.
fn likely_parts(whole: &[char]) -> Vec<Vec<char>> {
    let is_kana = |part: &[char]| part.iter().all(|c| ('ァ'..='ー').contains(c));
    let mut parts = vec![whole[..2].to_vec(), whole[2..].to_vec()];
    let others: &[usize] = match whole.len() {
        3 => &[1],
        6.. if is_kana(whole) => &[3, 4],
        _ => &[3],
    };
    for place in others {
        // A kana or two would be found inside all kinds of words.
        let halves = [&whole[..*place], &whole[*place..]];
        parts
            .extend(halves.into_iter().filter(|half| half.len() > 2 || !is_kana(half)).map(<[char]>::to_vec));
    }
    // Nobody's whole given name, and the end of 息子さん.
    parts.retain(|part| part[..] != ['子']);
    parts
}

fn is_clinical(letters: &[char], start: usize, length: usize) -> bool {
    CLINICAL_WORDS.iter().filter(|word| word.len() >= length).any(|word| {
        (0..=start.min(word.len() - length)).any(|lead| letters[start - lead..].starts_with(word))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hides_every_name_and_its_parts_however_they_are_spelt() {
        let names = Names::of(["鴉羽 雫子", "鴉羽　静子（からすば しずこ）", "Test Taro"]);
        for (text, shown) in [
            ("鴉羽雫子さん、胸痛", "＊さん、胸痛"),
            ("鴉羽　雫子、静子と呼ばれる", "＊、＊と呼ばれる"),
            ("ｶﾗｽﾊﾞさん シズコさん", "＊さん ＊さん"),
            ("ＴＡＲＯ has a testis injury", "＊ has a testis injury"),
            ("胸痛", "胸痛"),
        ] {
            assert_eq!(names.replaced(text, "＊"), shown);
        }
    }

    #[test]
    fn a_name_without_a_space_is_hidden_wherever_it_divides() {
        for (name, text, shown) in [
            ("長谷川太郎", "長谷川さん、太郎さんが腹痛", "＊さん、＊さんが腹痛"),
            ("佐々木花子", "花子が転倒、佐々木宅", "＊が転倒、＊宅"),
            ("林花子", "林さん、花子さん。息子さんが通報", "＊さん、＊さん。息子さんが通報"),
            ("ヤマダタロウ", "ヤマダさん、たろうくん", "＊さん、＊くん"),
            ("大田花子", "大家さんが通報", "大家さんが通報"),
        ] {
            assert_eq!(Names::of([name]).replaced(text, "＊"), shown);
        }
    }

    #[test]
    fn a_clinical_word_stays_unless_it_is_used_as_the_name() {
        for (name, text, shown) in [
            ("架空 清明", "架空清明。清明さんは意識清明", "＊。＊さんは意識清明"),
            ("高血 太郎", "高血圧あり", "高血圧あり"),
            ("林 一", "林さん、山林で一過性の麻痺。林", "＊さん、山林で一過性の麻痺。＊"),
            ("不明", "発症時刻は不明", "発症時刻は不明"),
        ] {
            assert_eq!(Names::of([name]).replaced(text, "＊"), shown);
        }
    }
}
