//! Text in one spelling, and the patterns that are matched against it.
//!
//! In a pattern, `(a|b|)` is a choice and `(a)*` a repeat. `~` is up to eight characters within a
//! clause, `#` a number, `@` one character of a noun and `_` an optional space.

use std::ops::Range;
use std::str::Chars;

/// One bit for each length that a match could have, so none is longer than 63 characters.
type Lengths = u64;

const GAP: usize = 8;
const DEEPEST: usize = 6;
const HALF_WIDTH_KANA: &str = "。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン";

/// Half-width capitals and digits, full-width kana and brackets, and single spaces.
pub struct Text {
    chars: Vec<char>,
    /// Where each character is in the source, and then the source's length.
    sources: Vec<usize>,
}

fn spelling(c: char) -> char {
    match c {
        '(' | '（' | '〈' | '[' | '【' => '（',
        ')' | '）' | '〉' | ']' | '】' => '）',
        ',' | '，' | ';' | '；' => '、',
        '\n' | '\r' | '!' | '！' => '。',
        '~' | '～' => '〜',
        '−' | '‐' | '‑' | '–' | '—' | '―' => '-',
        '₂' => '2',
        'ℓ' | '㍑' => 'L',
        'ヶ' | 'ヵ' | '箇' => 'か',
        '頚' => '頸',
        '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c).to_ascii_uppercase(),
        '｡'..='ﾝ' => HALF_WIDTH_KANA.chars().nth(c as usize - '｡' as usize).unwrap_or(c),
        _ if c.is_whitespace() => ' ',
        _ => c.to_ascii_uppercase(),
    }
}

pub fn is_break(c: char) -> bool {
    matches!(c, '。' | '、' | ' ')
}

pub fn is_noun(c: char) -> bool {
    matches!(c, '一'..='龯' | '々' | 'ァ'..='ヺ' | 'ー') || c.is_ascii_alphanumeric()
}

pub fn is_numeral(c: char) -> bool {
    c.is_ascii_digit() || "〇零一二三四五六七八九十百".contains(c)
}

impl Text {
    pub fn new(source: &str) -> Text {
        let mut text = Text { chars: Vec::new(), sources: Vec::new() };
        for (index, c) in source.chars().enumerate() {
            let (spelt, count) = match (spelling(c), text.chars.last_mut()) {
                (' ', Some(' ')) | ('\u{200B}' | '\u{FEFF}', _) => continue,
                // Half-width and decomposed kana carry their voicing as a second character.
                (mark @ ('ﾞ' | '\u{3099}' | 'ﾟ' | '\u{309A}'), Some(last)) => {
                    let step = if matches!(mark, 'ﾞ' | '\u{3099}') { 1 } else { 2 };
                    *last = char::from_u32(u32::from(*last) + step).unwrap_or(*last);
                    continue;
                }
                ('月', Some(last @ ('ケ' | 'カ'))) => {
                    *last = 'か';
                    ('月', 1)
                }
                (roman @ 'Ⅰ'..='Ⅲ', _) => ('I', roman as usize - 'Ⅰ' as usize + 1),
                (spelt, _) => (spelt, 1),
            };
            text.chars.extend(std::iter::repeat_n(spelt, count));
            text.sources.extend(std::iter::repeat_n(index, count));
        }
        text.sources.push(source.chars().count());
        text
    }

    pub fn chars(&self) -> &[char] {
        &self.chars
    }

    /// Past either end is the end of a sentence.
    pub fn at(&self, index: usize) -> char {
        self.chars.get(index).copied().unwrap_or('。')
    }

    pub fn before(&self, index: usize) -> char {
        self.at(index.wrapping_sub(1))
    }

    pub fn slice(&self, span: Range<usize>) -> String {
        self.chars.get(span).unwrap_or_default().iter().collect()
    }

    pub fn source_span(&self, span: &Range<usize>) -> Range<usize> {
        let source = |index: usize| self.sources[index.min(self.chars.len())];
        source(span.start)..source(span.end)
    }

    /// Where the longest match from `start` ends.
    pub fn matches(&self, start: usize, pattern: &str) -> Option<usize> {
        self.lengths(start, pattern).checked_ilog2().map(|length| start + length as usize)
    }

    pub fn has(&self, start: usize, pattern: &str) -> bool {
        self.lengths(start, pattern) != 0
    }

    /// Past `pattern` if it is there.
    pub fn skip(&self, start: usize, pattern: &str) -> usize {
        self.matches(start, pattern).unwrap_or(start)
    }

    /// Whether a match of at most 16 characters ends just before `end`.
    pub fn follows(&self, end: usize, pattern: &str) -> bool {
        (1..=end.min(16)).any(|length| self.lengths(end - length, pattern) >> length & 1 == 1)
    }

    pub fn contains(&self, span: Range<usize>, pattern: &str) -> bool {
        span.into_iter().any(|start| self.has(start, pattern))
    }

    /// The part of the clause before `end`, up to `most` characters of it.
    pub fn clause_before(&self, end: usize, most: usize) -> Range<usize> {
        let length = (0..end).rev().take(most).take_while(|index| !is_break(self.at(*index))).count();
        end - length..end
    }

    /// Whether a Latin word runs across this place.
    pub fn splits_word(&self, index: usize) -> bool {
        self.before(index).is_ascii_alphabetic() && self.at(index).is_ascii_alphabetic()
    }

    fn lengths(&self, start: usize, pattern: &str) -> Lengths {
        self.choice(start, &mut pattern.chars(), 1)
    }

    /// Reads alternatives up to a closing bracket. All lengths advance together, so nothing backtracks.
    fn choice(&self, start: usize, pattern: &mut Chars, from: Lengths) -> Lengths {
        let (mut earlier, mut lengths) = (0, from);
        while let Some(symbol) = pattern.next() {
            lengths = match symbol {
                ')' => break,
                '|' => {
                    earlier |= lengths;
                    from
                }
                '(' => self.group(start, pattern, lengths),
                _ if lengths == 0 => 0,
                '~' => (0..GAP).fold(lengths, |all, _| all | self.step(start, all, &|c| !is_break(c))),
                '#' => {
                    let first = self.step(start, lengths, &is_numeral);
                    (0..5).fold(first, |all, _| all | self.step(start, all, &|c| is_numeral(c) || c == '.'))
                }
                '@' => self.step(start, lengths, &is_noun),
                '_' => lengths | self.step(start, lengths, &|c| c == ' '),
                _ => self.step(start, lengths, &|c| c == symbol),
            };
        }
        earlier | lengths
    }

    fn group(&self, start: usize, pattern: &mut Chars, from: Lengths) -> Lengths {
        let body = pattern.clone();
        let mut newest = self.choice(start, pattern, from);
        if !pattern.as_str().starts_with('*') {
            return newest;
        }
        pattern.next();
        let mut all = from;
        while newest & !all != 0 {
            let fresh = newest & !all;
            all |= fresh;
            newest = self.choice(start, &mut body.clone(), fresh);
        }
        all
    }

    fn step(&self, start: usize, mut lengths: Lengths, fits: &dyn Fn(char) -> bool) -> Lengths {
        let mut longer = 0;
        while lengths != 0 {
            let length = lengths.trailing_zeros();
            lengths &= lengths - 1;
            if self.chars.get(start + length as usize).is_some_and(|c| fits(*c)) {
                longer |= 2 << length;
            }
        }
        longer
    }
}

/// Adds the characters that a match can begin with. True if it can be empty.
pub fn openings(pattern: &mut Chars, found: &mut Vec<char>) -> bool {
    let (mut can_be_empty, mut is_at_start) = (false, true);
    while let Some(symbol) = pattern.next() {
        match symbol {
            ')' => break,
            '|' => can_be_empty |= std::mem::replace(&mut is_at_start, true),
            '(' if is_at_start => is_at_start = openings(pattern, found),
            '(' => _ = openings(pattern, &mut Vec::new()),
            _ if std::mem::take(&mut is_at_start) => found.push(symbol),
            _ => {}
        }
    }
    can_be_empty || is_at_start
}

/// What is wrong with a pattern from a file. Repeats are left out, since nested ones could be slow.
pub fn pattern_problem(pattern: &str) -> Option<&'static str> {
    let depth = pattern.chars().try_fold(0usize, |depth, symbol| match symbol {
        '(' => Some(depth + 1).filter(|depth| *depth <= DEEPEST),
        ')' => depth.checked_sub(1),
        _ => Some(depth),
    });
    let mut first = Vec::new();
    let is_respelt = |c: char| !"()~".contains(c) && spelling(c) != c;
    if depth != Some(0) {
        Some("かっこが対応していないか、入れ子が深すぎます")
    } else if pattern.contains('*') {
        Some("* は使えません")
    } else if pattern.chars().any(is_respelt) {
        Some("英数字は半角の大文字で、カナは全角で書いてください")
    } else if openings(&mut pattern.chars(), &mut first) || first.iter().any(|c| "~@_".contains(*c)) {
        Some("どの候補も、文字か # で始めてください")
    } else {
        None
    }
}
