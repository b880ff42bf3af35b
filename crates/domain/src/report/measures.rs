//! The measures of a set of cases. `docs/reports.md` defines each one.

use super::Figures;
use crate::case::{Answer, Reason};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Share {
    pub count: u64,
    pub of: u64,
}

impl Share {
    pub fn add(&mut self, applies: bool) {
        self.count += u64::from(applies);
        self.of += 1;
    }

    pub fn ratio(self) -> Option<f64> {
        (self.of > 0).then(|| self.count as f64 / self.of as f64)
    }

    pub fn percent(self) -> Option<f64> {
        self.ratio().map(|ratio| ratio * 100.0)
    }
}

/// How many cases took each number of seconds, so that its size does not grow with the cases.
#[derive(Clone, Debug, Default)]
pub struct Durations {
    counts: BTreeMap<u32, u64>,
    pub missing: u64,
}

impl Durations {
    fn add(&mut self, seconds: Option<u32>) {
        *seconds.map_or(&mut self.missing, |seconds| self.counts.entry(seconds).or_default()) += 1;
    }

    /// The `rank`th shortest, from 1.
    fn nth(&self, rank: u64) -> Option<f64> {
        let mut passed = 0;
        let found = self.counts.iter().find(|(_, count)| {
            passed += **count;
            passed >= rank
        });
        found.map(|(seconds, _)| f64::from(*seconds))
    }

    pub fn median(&self) -> Option<f64> {
        let known: u64 = self.counts.values().sum();
        Some(self.nth(known.div_ceil(2))?.midpoint(self.nth(known / 2 + 1)?))
    }

    /// By nearest rank.
    pub fn ninetieth(&self) -> Option<f64> {
        self.nth((self.counts.values().sum::<u64>() * 9).div_ceil(10))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Measures {
    pub cases: u64,
    pub first_answer: Durations,
    pub confirmation: Durations,
    pub on_scene: Durations,
    pub calls: u64,
    pub answered_first: Share,
    pub hard: Share,
    pub outside: Share,
    pub accepted: Share,
    pub refusals: BTreeMap<Reason, u64>,
}

impl Measures {
    pub(super) fn add_case(&mut self, case: &Figures) {
        self.cases += 1;
        self.first_answer.add(case.first_answer);
        self.confirmation.add(case.confirmation);
        self.on_scene.add(case.on_scene);
        self.calls += u64::from(case.calls);
        self.answered_first.add(case.answered_first);
        if let Some(is_hard) = case.hard {
            self.hard.add(is_hard);
        }
        if let Some(is_outside) = case.outside {
            self.outside.add(is_outside);
        }
    }

    pub(super) fn add_answer(&mut self, answer: Answer, reason: Option<Reason>) {
        self.accepted.add(answer == Answer::Able);
        if answer == Answer::Unable {
            *self.refusals.entry(reason.unwrap_or(Reason::Other)).or_default() += 1;
        }
    }
}
