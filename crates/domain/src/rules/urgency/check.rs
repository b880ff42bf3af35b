//! What is wrong with a protocol file, and its conditions in words, for whoever reviews it.

use super::{Condition, Group, Protocol, Stage};
use crate::code::Code;
use crate::reading::pattern_problem;
use std::collections::{BTreeMap, BTreeSet};

const MOST_GROUPS: usize = 1000;
/// A phone matches them all at each keystroke.
const MOST_WORD_CHARS: usize = 50_000;

impl Protocol {
    pub fn problems(&self) -> Vec<String> {
        if !(1..=MOST_GROUPS).contains(&self.groups.len()) {
            return vec![format!("groups は1〜{MOST_GROUPS}個にしてください")];
        }
        let mut problems = Vec::new();
        let ids = self.groups.iter().map(|group| &group.id).chain(self.findings().map(|finding| &finding.id));
        let mut seen = BTreeSet::new();
        for id in ids.chain(self.rules.iter().map(|rule| &rule.id)) {
            let is_plain = !id.is_empty() && id.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
            if !is_plain || !seen.insert(id) {
                problems.push(format!("id「{id}」が重複しているか、英数字と _ 以外を含みます"));
            }
        }
        let levels = self
            .findings()
            .map(|finding| (&finding.id, finding.level))
            .chain(self.rules.iter().map(|rule| (&rule.id, rule.level)));
        for (id, _) in
            levels.filter(|(_, level)| level.is_some_and(|level| !self.stage.levels().contains(&level)))
        {
            problems.push(format!("「{id}」の level は、{}では使えません", self.stage.label()));
        }
        let origins = self
            .groups
            .iter()
            .map(|group| (&group.id, &group.origin))
            .chain(self.rules.iter().map(|rule| (&rule.id, &rule.origin)));
        problems.extend(
            origins
                .filter(|(_, origin)| origin.is_empty())
                .map(|(id, _)| format!("「{id}」に origin（出典）がありません")),
        );
        problems.extend(
            self.rules
                .iter()
                .filter(|rule| rule.when.is_none())
                .map(|rule| format!("「{}」に when がありません", rule.id)),
        );
        problems.extend(
            self.groups
                .iter()
                .filter(|group| group.findings.is_empty())
                .map(|group| format!("「{}」に findings がありません", group.id)),
        );

        let conditions = self
            .rules
            .iter()
            .map(|rule| &rule.when)
            .chain(self.groups.iter().map(|group| &group.suggested_when));
        for condition in conditions.chain([&self.complete_when, &self.minor_when]).flatten() {
            self.describe(condition, &mut problems);
        }
        for id in self.scores.iter().flat_map(|score| &score.groups) {
            self.describe(&Condition::Answered(id.clone()), &mut problems);
        }
        for count in &self.counts {
            self.describe(
                &Condition::All(vec![count.when.clone(), Condition::Finding(count.findings.clone())]),
                &mut problems,
            );
        }
        let asks_level = |when: &Condition| when.has_part(|part| matches!(part, Condition::Level(_)));
        for rule in self
            .rules
            .iter()
            .filter(|rule| rule.level.is_some() && rule.when.as_ref().is_some_and(asks_level))
        {
            problems.push(format!("「{}」は、条件の level から level を決めています", rule.id));
        }
        self.check_words(&mut problems);
        if self.stage != Stage::Field {
            self.check_flow(&mut problems);
        }
        problems
    }

    /// A condition in words. Notes any id that it names and the file lacks.
    pub fn describe(&self, condition: &Condition, problems: &mut Vec<String>) -> String {
        let mut named = |id: &str, label: Option<&String>| {
            problems.extend(label.is_none().then(|| format!("条件の「{id}」が定義されていません")));
            format!("「{}」", label.map_or(id, String::as_str))
        };
        match condition {
            Condition::All(parts) | Condition::Any(parts) => {
                let words: Vec<_> = parts.iter().map(|part| self.describe(part, problems)).collect();
                format!(
                    "（{}）",
                    words.join(if matches!(condition, Condition::All(_)) {
                        " かつ "
                    } else {
                        " または "
                    })
                )
            }
            Condition::Not(part) => format!("{}でない", self.describe(part, problems)),
            Condition::Finding(ids) => {
                let label = |id: &String| {
                    self.findings().find(|finding| finding.id == *id).map(|finding| &finding.label)
                };
                ids.iter().map(|id| named(id, label(id))).collect::<Vec<_>>().join("か")
            }
            Condition::Answered(id) => {
                format!("{}に回答あり", named(id, self.group(id).map(|group| &group.title)))
            }
            Condition::Complaint(words) => format!("主訴に「{}」", words.join("」か「")),
            Condition::AtLeast(measure, bound) => format!("{} {}以上", measure.label(), measure.show(*bound)),
            Condition::Below(measure, bound) => format!("{} {}未満", measure.label(), measure.show(*bound)),
            Condition::Measured(measure) => format!("{}を測定済み", measure.label()),
            Condition::Declared(declared) => format!("救急隊が「{}」と判断", declared.label()),
            Condition::Flag(flags) => {
                flags.iter().map(|flag| format!("「{}」", flag.label())).collect::<Vec<_>>().join("か")
            }
            Condition::Level(level) => format!("緊急度が{}以上", level.label()),
        }
    }

    fn check_words(&self, problems: &mut Vec<String>) {
        let mut length = 0;
        for finding in self.findings() {
            for pattern in finding.words.iter().chain(&finding.except) {
                length += pattern.chars().count();
                problems.extend(
                    pattern_problem(pattern)
                        .map(|problem| format!("「{}」の語「{pattern:.40}」：{problem}", finding.id)),
                );
            }
        }
        if length > MOST_WORD_CHARS {
            problems.push(format!("words と except は、合わせて{MOST_WORD_CHARS}文字までです"));
        }
    }

    fn check_flow(&self, problems: &mut Vec<String>) {
        if self.adult_from.is_some() {
            problems.push("adult_from は救急現場でだけ使えます。年齢は質問として聞いてください".into());
        }
        for finding in self.findings() {
            match (finding.next.as_str(), finding.hand_over) {
                ("", false) if finding.level.is_none() => problems.push(format!(
                    "「{}」が行き止まりです。next、level、hand_over のどれかが必要です",
                    finding.id
                )),
                ("", _) => {}
                (_, true) => {
                    problems.push(format!("「{}」に next と hand_over の両方があります", finding.id))
                }
                (next, _) if self.group(next).is_none() => {
                    problems.push(format!("「{}」の next「{next}」がありません", finding.id))
                }
                _ => {}
            }
        }
        let mut finished = BTreeMap::new();
        self.visit(&self.groups[0], &mut finished, problems);
        let unreached = self.groups.iter().filter(|group| !finished.contains_key(group.id.as_str()));
        problems
            .extend(unreached.map(|group| format!("質問「{}」には、どの回答からも到達できません", group.id)));
    }

    /// Meeting a question that has been entered but not finished means a loop.
    fn visit<'a>(
        &'a self,
        group: &'a Group,
        finished: &mut BTreeMap<&'a str, bool>,
        problems: &mut Vec<String>,
    ) {
        match finished.get(group.id.as_str()) {
            Some(true) => {}
            Some(false) => problems.push(format!("質問「{}」に戻るループがあります", group.id)),
            None => {
                finished.insert(&group.id, false);
                for next in group.findings.iter().filter_map(|finding| self.group(&finding.next)) {
                    self.visit(next, finished, problems);
                }
                finished.insert(&group.id, true);
            }
        }
    }
}
