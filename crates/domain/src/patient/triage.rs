//! A patient's urgency in the field: the protocol's suggestion and the crew's own word, both kept.

use super::Facts;
use super::chart::Chart;
use super::fact::Fact;
use super::form::Field;
use super::latest::Latest;
use crate::code::Code;
use crate::entry::Entry;
use crate::rules::scores;
use crate::rules::urgency::{ADULT, Assessment, Edition, Level, Measure, Observations, Protocol};
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

/// A stored format: new fields need a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Triage {
    pub suggested: Assessment,
    /// The crew's word, for as long as it covers the facts.
    pub chosen: Option<Level>,
    /// The standard's category, if the crew chose one over the suggestion.
    pub category: String,
    /// The protocol and version that judged it.
    pub protocol: String,
    pub is_approved: bool,
    /// Labels, so that a phone passes over one that it does not know.
    pub flags: Vec<String>,
    pub onset_at: Option<Timestamp>,
    pub scores: Vec<String>,
    /// Values that were used though they stand only in free text.
    pub read_from_text: Vec<String>,
}

impl Triage {
    /// The one place where urgency is worked out.
    pub fn of(chart: &Chart, edition: &Edition) -> Triage {
        let protocol = &edition.protocol;
        let seen = chart.observations(protocol);
        let choice = chart.history(Field::Urgency).next();
        let read = Measure::ALL.iter().filter(|measure| seen.read_measures.contains(measure));
        Triage {
            suggested: protocol.assess(&seen),
            chosen: choice.and_then(|choice| still_chosen(chart, choice, protocol, &seen)),
            category: chart.text(Field::Category).into(),
            protocol: edition.name(),
            is_approved: edition.is_approved,
            flags: seen.flags.iter().map(|flag| flag.label().into()).collect(),
            onset_at: chart.onset_at(),
            scores: scores::of(&seen, protocol),
            read_from_text: read
                .filter_map(|measure| {
                    Some(format!("{} {}", measure.label(), measure.show(seen.value(*measure)?)))
                })
                .collect(),
        }
    }

    pub fn level(&self) -> Option<Level> {
        self.chosen.or(self.suggested.level)
    }

    /// `黄以上`: the protocol is incomplete, so its level is a floor.
    pub fn suggestion(&self) -> String {
        match self.suggested.level {
            None => "未判定".into(),
            Some(Level::Red1) => Level::Red1.label().into(),
            Some(level) => format!("{}以上", level.label()),
        }
    }

    pub fn label(&self) -> String {
        self.chosen.map_or_else(|| self.suggestion(), |level| level.label().into())
    }

    pub fn facts(&self) -> Facts {
        let suggested = format!("{}（{}）", self.suggestion(), self.suggested.reasons.join("、"));
        let chosen = self.chosen.map(|level| format!("{}（救急隊の判断）。目安は{suggested}", level.label()));
        let facts = [
            ("緊急度", chosen.unwrap_or(suggested)),
            ("注意", self.flags.join("、")),
            ("観察所見", self.suggested.observed.join("\n")),
            ("文章から読んだ値", self.read_from_text.join("、")),
            ("参考スコア", self.scores.join("\n")),
            ("傷病分類", self.category.clone()),
            ("プロトコル", self.protocol.clone()),
        ];
        facts.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }
}

/// A crew's choice covers only the facts that it saw. It ends when another calls for more than it.
fn still_chosen(
    chart: &Chart,
    choice: &Entry<Fact>,
    protocol: &Protocol,
    now: &Observations,
) -> Option<Level> {
    let Fact::Urgency(Some(chosen)) = choice.fact else { return None };
    let was_seen = |entry: &&Entry<Fact>| entry.id <= choice.id && entry.at <= choice.at;
    let earlier = Chart(chart.0.iter().filter(was_seen).cloned().collect());
    if earlier == *chart {
        return Some(chosen);
    }
    let then = earlier.observations(protocol);
    let has_risen = protocol.assess(now).level > protocol.assess(&then).level.max(Some(chosen));
    let old_reasons = protocol.floors(&then);
    let has_new_reason =
        protocol.floors(now).iter().any(|floor| floor.0 > chosen && !old_reasons.contains(floor));

    // SpO2 88 and then 70 give the same reason, but the crew has overruled only the first.
    let measures = |chart: &Chart| {
        Latest::of(&chart.patient().vitals).map(|latest| latest.measures()).unwrap_or_default()
    };
    let (old, new) = (measures(&earlier), measures(chart));
    let is_fresh = |(measure, value): &(Measure, u32)| {
        let is_retaken = new.iter().any(|taken| taken.0 == *measure && !old.contains(taken));
        is_retaken || then.value(*measure) != Some(*value)
    };
    let is_age = |(measure, _): &(Measure, u32)| matches!(measure, Measure::Age | Measure::Months);
    let with = |keep: &dyn Fn(&(Measure, u32)) -> bool| Observations {
        measures: now.measures.iter().copied().filter(|measure| keep(measure)).collect(),
        findings: now.findings.iter().filter(|id| *id == ADULT).cloned().collect(),
        ..Observations::default()
    };
    let fresh = with(&|measure| is_age(measure) || is_fresh(measure));
    let is_still_bad = protocol.floors(&fresh).iter().any(|(level, _)| *level > chosen);
    (!has_risen && !has_new_reason && !is_still_bad).then_some(chosen)
}
