//! Which words of a sentence go to which field, and which stay as the story.

use super::{separator, values};
use crate::code::Code;
use crate::entry::Origin;
use crate::patient::birth::Age;
use crate::patient::chart::Chart;
use crate::patient::details::{COMPLAINTS, HISTORIES};
use crate::patient::form::{Field, Form, Reader};
use crate::reading::{self, Heard, Report, Said, Stance, Subject, Text};
use crate::rules::urgency::{ADULT, Measure, Observations, Protocol};
use crate::time::Timestamp;
use std::ops::Range;

const BREAKS: &str = "、。，, 　\n";
/// What adds nothing to the values beside it. A negation must never be among these.
const FILLER: &str = "(の|は|が|で|と|に|を|も|・|:|です|でした|あり|ます|から|より|頃|ごろ|推定|約|くらい|ぐらい|発症|既往(歴|)|\
    (内服|服用)(中|して(い|)|)|飲んで(い|)|ADL|日常生活(動作|)|酸素|投与|%|パーセント|回|/分|MMHG)*";
/// Other words for a complaint that can be tapped. A mere likeness, such as ふらつき for めまい, is not one.
const SYNONYMS: [(&str, &str); 6] = [
    ("胸が痛", "胸痛"),
    ("頭が痛", "頭痛"),
    ("お腹が痛", "腹痛"),
    ("痙攣", "けいれん"),
    ("やけど", "熱傷"),
    ("転ん", "転倒"),
];

#[derive(Clone)]
pub struct Item {
    pub field: Field,
    pub value: String,
    /// The characters that the story can do without, once the value is in its field.
    pub span: Range<usize>,
}

pub struct Plan {
    pub items: Vec<Item>,
    pub is_story_whole: bool,
}

impl Plan {
    /// A word can mean something else away from its neighbours. So the form is judged as the sentence
    /// is, and takes less out of the sentence until the two agree.
    pub fn choose(
        chars: &[char],
        items: Vec<Item>,
        report: &Report,
        seen: &Observations,
        protocol: &Protocol,
        now: Timestamp,
    ) -> Plan {
        let wanted = protocol.assess(seen);
        let agrees = |items: &[Item], story: &str| {
            let mut form = Form::from([(Field::Event, story)]);
            for field in items.iter().map(|item| item.field) {
                form.set(field, values(items, field).join(separator(field).unwrap_or("")));
            }
            let filled = Chart::read(&mut Reader::new(&form), Origin::crew(now)).observations(protocol);
            let judged = protocol.assess(&filled);
            judged.level == wanted.level
                && judged.categories == wanted.categories
                && filled.flags.len() == seen.flags.len()
                && filled.flags.iter().all(|flag| seen.flags.contains(flag))
        };
        // Such as a blood pressure that was taken back, left without its correction.
        let rest = story(chars, &items);
        let alone = reading::read(&rest, Subject::Today, &protocol.vocabulary()).unwrap_or_default();
        let misleads = alone.said().any(|said| !report.said().any(|meant| meant == said));
        if !misleads && agrees(&items, &rest) {
            return Plan { items, is_story_whole: false };
        }
        let whole = story(chars, &[]);
        for most in (0..=3).rev() {
            let fewer: Vec<Item> = items.iter().filter(|item| doubt(item.field) <= most).cloned().collect();
            if agrees(&fewer, &whole) {
                return Plan { items: fewer, is_story_whole: true };
            }
        }
        Plan { items, is_story_whole: true }
    }
}

/// The most doubtful fields are the first to be left empty.
fn doubt(field: Field) -> u8 {
    match field {
        Field::HistoryChips | Field::History | Field::Medicines | Field::DailyActivity => 3,
        Field::ComplaintChips | Field::Complaint => 2,
        _ => u8::from(field.is_vital()),
    }
}

pub fn words(chars: &[char], span: &Range<usize>) -> String {
    chars.get(span.clone()).unwrap_or_default().iter().collect()
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

/// Each ends where a break is, or the sentence does.
fn clauses(chars: &[char]) -> Vec<Range<usize>> {
    let (mut clauses, mut start) = (Vec::new(), 0);
    for clause in chars.split(|c| BREAKS.contains(*c)) {
        clauses.push(start..start + clause.len());
        start += clause.len() + 1;
    }
    clauses
}

/// Everything but the onset.
pub fn items(chars: &[char], report: &Report, protocol: &Protocol) -> Vec<Item> {
    let is_complaint = |heard: &&Heard| match &heard.said {
        Said::Finding(id, Stance::Present) => id != ADULT && id != "young" && !protocol.is_lasting(id),
        _ => false,
    };
    let complaints: Vec<&Heard> = report.0.iter().filter(is_complaint).collect();
    let has_complaint = |span: &Range<usize>| complaints.iter().any(|heard| overlap(&heard.span, span));
    let mut items: Vec<Item> = report.0.iter().filter_map(item).collect();
    // An overdose is not a regular medicine.
    items.retain(|item| item.field != Field::Medicines || !has_complaint(&item.span));

    for heard in &complaints {
        let said = words(chars, &heard.span);
        let synonym = SYNONYMS.iter().find(|(other, _)| *other == said);
        let word = synonym.map_or(said.as_str(), |(_, chip)| *chip);
        if COMPLAINTS.contains(&word) {
            items.push(Item { field: Field::ComplaintChips, value: word.into(), span: heard.span.clone() });
        }
    }
    // Any other complaint is given in the crew's own words.
    for clause in clauses(chars) {
        let is_taken = items.iter().any(|item| overlap(&item.span, &clause) && has_complaint(&item.span));
        let has_denial = report.0.iter().any(|heard| {
            matches!(heard.said, Said::Finding(_, Stance::Denied)) && overlap(&heard.span, &clause)
        });
        if has_complaint(&clause) && !is_taken && !has_denial {
            items.push(Item { field: Field::Complaint, value: words(chars, &clause), span: clause });
        }
    }
    items
}

fn item(heard: &Heard) -> Option<Item> {
    let (field, value) = match &heard.said {
        Said::Age(Age::Years(years) | Age::Estimated(years)) => (Field::EstimatedAge, years.to_string()),
        // The field counts years. The months stay in the story, where the chart finds them.
        Said::Age(Age::Months(_) | Age::Newborn) => {
            return Some(Item { field: Field::EstimatedAge, value: "0".into(), span: 0..0 });
        }
        Said::Sex(sex) => (Field::Sex, sex.code().into()),
        Said::Rhythm(rhythm) => (Field::Rhythm, rhythm.code().into()),
        Said::Gcs([eye, verbal, motor]) => (Field::Gcs, format!("{eye}{verbal}{motor}")),
        Said::Measure(Measure::Gcs, _) => return None,
        Said::Measure(measure, value) => (Field::from_code(measure.code())?, measure.show(*value)),
        Said::History(word) if HISTORIES.contains(&word.as_str()) => (Field::HistoryChips, word.clone()),
        Said::History(word) => (Field::History, word.clone()),
        Said::Medicine(name) => (Field::Medicines, name.clone()),
        Said::Allergy(name) => (Field::Allergies, name.clone()),
        Said::DailyActivity(word) => (Field::DailyActivity, (*word).into()),
        _ => return None,
    };
    Some(Item { field, value: value.trim().into(), span: heard.span.clone() })
}

/// On one line, each clause that says more than `placed` does. A clause is kept whole or not at all.
pub fn story(chars: &[char], placed: &[Item]) -> String {
    let mut story = String::new();
    let mut is_next_kept = false;
    for clause in clauses(chars).into_iter().rev().filter(|clause| !clause.is_empty()) {
        let is_unread = |index: &usize| !placed.iter().any(|item| item.span.contains(index));
        let unread: String = clause.clone().filter(is_unread).map(|index| chars[index]).collect();
        let text = Text::new(&unread);
        // A lone 既往は goes with whatever follows it.
        let is_lead_in = is_next_kept && !placed.iter().any(|item| overlap(&item.span, &clause));
        is_next_kept = placed.is_empty() || is_lead_in || text.skip(0, FILLER) < text.chars().len();
        if is_next_kept {
            let after = chars.iter().skip(clause.end).take_while(|c| BREAKS.contains(**c));
            let after: String = after.map(|c| if *c == '\n' { '。' } else { *c }).collect();
            story = format!("{}{after}{story}", words(chars, &clause));
        }
    }
    story.trim_end_matches(['、', '，', ',', ' ', '　']).trim().into()
}
