//! The engine. Its result is a floor: the highest level that any finding or rule gives.

use super::{Level, Measure, Observations, Protocol, Rule};
use serde::{Deserialize, Serialize};

/// The finding that says a patient of unknown age is an adult.
const ADULT: &str = "adult";

/// A stored format: new fields need a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Assessment {
    /// `None` is 未判定.
    pub level: Option<Level>,
    /// The findings behind the level, and why there is none if there is not.
    pub reasons: Vec<String>,
    /// Every ticked finding, and the scores.
    pub observed: Vec<String>,
    /// Keywords, likeliest first.
    pub categories: Vec<String>,
    pub prompts: Vec<String>,
}

impl Protocol {
    fn is_adult(&self, seen: &Observations) -> bool {
        self.adult_from.is_none_or(|from| seen.value(Measure::Age).map_or(seen.has(ADULT), |age| age >= from))
    }

    pub fn assess(&self, seen: &Observations) -> Assessment {
        let is_adult = self.is_adult(seen);
        let applies = |rule: &&Rule| {
            (is_adult || rule.any_age) && rule.when.as_ref().is_some_and(|when| when.holds(self, seen))
        };
        let rules: Vec<&Rule> = self.rules.iter().filter(applies).collect();
        let findings =
            self.groups.iter().filter(|group| is_adult || group.any_age).flat_map(|group| &group.findings);
        let floors: Vec<(Level, &String)> = findings
            .filter(|finding| seen.has(&finding.id))
            .filter_map(|finding| Some((finding.level?, &finding.label)))
            .chain(rules.iter().filter_map(|rule| Some((rule.level?, &rule.label))))
            .collect();

        let mut level = floors.iter().map(|(level, _)| *level).max();
        let mut reasons: Vec<String> =
            floors.iter().filter(|(floor, _)| Some(*floor) == level).map(|(_, why)| (*why).clone()).collect();
        let one_up =
            self.stage.levels().iter().copied().rfind(|higher| level.is_some_and(|level| *higher > level));
        if let (Some(rule), Some(_)) = (rules.iter().find(|rule| rule.raise), one_up) {
            level = one_up;
            reasons.push(rule.label.clone());
        }
        if let Some(gap) = self.gap(seen).filter(|_| level.is_none_or(Level::reassures)) {
            (level, reasons) = (None, vec![gap.into()]);
        } else if level.is_none() {
            reasons.push("該当する基準がありません".into());
        }

        let texts = |part: fn(&Rule) -> &String| {
            let mut texts: Vec<String> =
                rules.iter().map(|rule| part(rule).clone()).filter(|text| !text.is_empty()).collect();
            texts.dedup();
            texts
        };
        Assessment {
            level,
            reasons,
            observed: self.observed(seen),
            categories: texts(|rule| &rule.category),
            prompts: texts(|rule| &rule.prompt),
        }
    }

    /// Why this protocol cannot say that the patient can wait.
    fn gap(&self, seen: &Observations) -> Option<&'static str> {
        if self.stage != super::Stage::Field {
            None
        } else if !self.is_adult(seen) && seen.value(Measure::Age).is_some() {
            Some("小児のプロトコルはありません。成人の基準は使いません")
        } else if !self.is_adult(seen) {
            Some("年齢が不明のため、成人の基準を使えません")
        } else if !seen
            .complaint
            .split('、')
            .all(|item| self.covers.iter().any(|covered| covered == item.trim()))
        {
            Some("この主訴のプロトコルはありません")
        } else if !self.complete_when.as_ref().is_some_and(|when| when.holds(self, seen)) {
            Some("判定に必要な所見がそろっていません")
        } else {
            None
        }
    }

    fn observed(&self, seen: &Observations) -> Vec<String> {
        let mut observed = Vec::new();
        for group in self.groups.iter().filter(|group| seen.answers(group)) {
            let labels: Vec<&str> = group
                .findings
                .iter()
                .filter(|finding| seen.has(&finding.id))
                .map(|finding| &*finding.label)
                .collect();
            observed.push(format!("{}：{}", group.title, labels.join("、")));
        }
        for score in &self.scores {
            let groups = || score.groups.iter().filter_map(|id| self.group(id));
            let points: u32 = groups()
                .flat_map(|group| &group.findings)
                .filter(|finding| seen.has(&finding.id))
                .map(|finding| finding.points)
                .sum();
            if groups().any(|group| seen.answers(group)) {
                let is_partial = !groups().all(|group| seen.answers(group));
                observed.push(format!(
                    "{} {points}点{}",
                    score.label,
                    if is_partial { "以上（未評価の項目あり）" } else { "" }
                ));
            }
        }
        observed
    }
}
