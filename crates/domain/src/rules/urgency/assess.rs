//! The engine. Its result is a floor: the highest level that any finding or rule gives.

use super::{ADULT, Level, Measure, Observations, Protocol, Rule};
use serde::{Deserialize, Serialize};

/// A stored format: new fields need a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Assessment {
    /// `None` is 未判定.
    pub level: Option<Level>,
    /// The findings behind the level, and why there is none if there is not.
    pub reasons: Vec<String>,
    /// Every finding, and the scores.
    pub observed: Vec<String>,
    /// Keywords, likeliest first.
    pub categories: Vec<String>,
    pub prompts: Vec<String>,
}

impl Protocol {
    fn is_adult(&self, seen: &Observations) -> bool {
        self.adult_from.is_none_or(|from| seen.value(Measure::Age).map_or(seen.has(ADULT), |age| age >= from))
    }

    fn rules_that_apply(&self, seen: &Observations) -> Vec<&Rule> {
        let is_adult = self.is_adult(seen);
        self.rules
            .iter()
            .filter(move |rule| {
                (is_adult || rule.any_age) && rule.when.as_ref().is_some_and(|when| when.holds(self, seen))
            })
            .collect()
    }

    /// Each level that a finding or a rule gives, with its label.
    pub fn floors(&self, seen: &Observations) -> Vec<(Level, &String)> {
        let is_adult = self.is_adult(seen);
        let findings =
            self.groups.iter().filter(|group| is_adult || group.any_age).flat_map(|group| &group.findings);
        findings
            .filter(|finding| seen.has(&finding.id))
            .filter_map(|finding| Some((finding.level?, &finding.label)))
            .chain(
                self.rules_that_apply(seen).into_iter().filter_map(|rule| Some((rule.level?, &rule.label))),
            )
            .collect()
    }

    pub fn assess(&self, seen: &Observations) -> Assessment {
        let floors = self.floors(seen);
        let mut level = floors.iter().map(|(level, _)| *level).max();
        let seen = &Observations { level, ..seen.clone() };
        let rules = self.rules_that_apply(seen);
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
            let mut texts = Vec::new();
            for text in rules.iter().map(|rule| part(rule)) {
                if !text.is_empty() && !texts.contains(text) {
                    texts.push(text.clone());
                }
            }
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
    fn gap(&self, seen: &Observations) -> Option<&str> {
        if self.stage != super::Stage::Field {
            None
        } else if !self.is_adult(seen) && seen.value(Measure::Age).is_some() {
            Some(if self.child_note.is_empty() {
                "小児のプロトコルはありません。成人の基準は使いません"
            } else {
                &self.child_note
            })
        } else if !self.is_adult(seen) {
            Some("年齢が不明のため、成人の基準を使えません")
        } else if self.minor_when.as_ref().is_some_and(|when| when.holds(self, seen)) {
            None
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
