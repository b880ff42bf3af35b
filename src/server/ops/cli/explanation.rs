//! What `hanso assess` prints about one report.

use domain::code::Code;
use domain::patient::triage::Triage;
use domain::reading::{Heard, Report, Said, SaidOnset, Stance, TooLong};
use domain::rules::scores;
use domain::rules::urgency::{Assessment, Measure, Observations, Protocol};
use domain::time::{HOUR, MINUTE};
use serde_json::{Value, json};

pub struct Explanation<'a> {
    text: String,
    protocol: &'a Protocol,
    report: Report,
    seen: Observations,
    assessment: Assessment,
}

impl<'a> Explanation<'a> {
    pub fn of(text: String, protocol: &'a Protocol) -> Result<Self, TooLong> {
        let (mut report, seen) = Observations::of_report(&text, protocol)?;
        report.0.sort_by_key(|heard| heard.span.start);
        let assessment = protocol.assess(&seen);
        Ok(Explanation { text, protocol, report, seen, assessment })
    }

    pub fn json(&self) -> Value {
        let entry = |heard: &Heard| {
            let (kind, meaning) = self.meaning(&heard.said);
            let span = [heard.span.start, heard.span.end];
            json!({ "kind": kind, "meaning": meaning, "words": self.words(heard), "span": span })
        };
        let entries: Vec<Value> = self.report.0.iter().map(entry).collect();
        let onset = self.report.said().find_map(|said| match said {
            Said::Onset(onset) => Some(onset_in_words(*onset)),
            _ => None,
        });
        json!({
            "read": self.report.values(),
            "level": self.assessment.level,
            "categories": self.assessment.categories,
            "flags": self.flags(),
            "reasons": self.assessment.reasons,
            "months": self.seen.value(Measure::Months),
            "pain": self.seen.value(Measure::Pain),
            "onset": onset,
            "scores": scores::of(&self.seen, self.protocol),
            "prompts": self.assessment.prompts,
            "questions": self.questions(),
            "entries": entries,
            "protocol": self.protocol.version,
        })
    }

    /// Indented lines, each with its line break.
    pub fn in_words(&self) -> String {
        let level = Triage { suggested: self.assessment.clone(), ..Triage::default() }.suggestion();
        let summary = [
            ("緊急度", level),
            ("理由", self.assessment.reasons.join("、")),
            ("傷病分類", self.assessment.categories.join("、")),
            ("注意", self.flags().join("、")),
            ("参考スコア", scores::of(&self.seen, self.protocol).join("、")),
            ("助言", self.assessment.prompts.join("、")),
            ("確かめること", self.questions().join("、")),
            ("プロトコル", format!("{} {}", self.protocol.title, self.protocol.version)),
        ];
        let mut lines: Vec<String> = summary
            .into_iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(heading, text)| format!("  {heading}：{text}\n"))
            .collect();
        lines.push(format!("  読み取った内容：{}\n", if self.report.0.is_empty() { "なし" } else { "" }));
        for heard in &self.report.0 {
            lines.push(format!("    {} ←「{}」\n", self.meaning(&heard.said).1, self.words(heard)));
        }
        lines.concat()
    }

    fn flags(&self) -> Vec<&'static str> {
        self.seen.flags.iter().map(|flag| flag.label()).collect()
    }

    fn questions(&self) -> Vec<String> {
        self.protocol.questions(&self.seen).into_iter().map(|question| question.title).collect()
    }

    fn words(&self, heard: &Heard) -> String {
        self.text.chars().take(heard.span.end).skip(heard.span.start).collect()
    }

    /// A code for the kind of entry, and the entry in Japanese.
    fn meaning(&self, said: &Said) -> (&'static str, String) {
        match said {
            Said::Age(age) => ("age", age.to_string()),
            Said::Sex(sex) => ("sex", sex.label().into()),
            Said::Measure(measure, value) => {
                (measure.code(), format!("{} {}", measure.label(), measure.show(*value)))
            }
            Said::Gcs([eye, verbal, motor]) => ("gcs_parts", format!("GCS E{eye}V{verbal}M{motor}")),
            Said::Alert => ("alert", "意識清明".into()),
            Said::Rhythm(rhythm) => ("rhythm", format!("脈 {}", rhythm.label())),
            Said::Onset(onset) => ("onset", format!("発症 {}", onset_in_words(*onset))),
            Said::Finding(id, stance) => {
                let finding = self.protocol.findings().find(|finding| finding.id == *id);
                let label = finding.map_or(id.as_str(), |finding| finding.label.as_str());
                match stance {
                    Stance::Present => ("finding", format!("所見 {label}")),
                    Stance::Denied => ("denied", format!("否定 {label}")),
                    Stance::Past => ("past", format!("過去 {label}")),
                    Stance::Unrelated => ("unrelated", format!("対象外 {label}")),
                }
            }
            Said::Flag(flag) => ("flag", format!("注意 {}", flag.label())),
            Said::Medicine(name) => ("medicine", format!("内服 {name}")),
            Said::History(name) => ("history", format!("既往 {name}")),
            Said::Allergy(name) => ("allergy", format!("アレルギー {name}")),
            Said::DailyActivity(level) => ("daily_activity", format!("ADL {level}")),
        }
    }
}

/// As it was said, since a report carries no time of its own.
fn onset_in_words(onset: SaidOnset) -> String {
    match onset {
        SaidOnset::Ago(elapsed) => format!("{}分前", elapsed / MINUTE),
        SaidOnset::Clock { since_midnight, is_yesterday, could_be_afternoon } => format!(
            "{}{:02}:{:02}{}",
            if is_yesterday { "前日 " } else { "" },
            since_midnight / HOUR,
            since_midnight % HOUR / MINUTE,
            if could_be_afternoon { "（午前か午後かは不明）" } else { "" },
        ),
    }
}
