//! Gathers what is known of each hospital for one patient, for `rules::selection` to rank.

use super::{Case, Circle, Recipient};
use crate::code::Code;
use crate::patient::form::Field;
use crate::reading::Flag;
use crate::rules::availability::Load;
use crate::rules::selection::{self, Breadth, Candidate};
use crate::rules::standard::{CRITICAL, Moment, Need, Standard, Verdict};
use crate::time::Timestamp;
use std::sync::Arc;

/// What a ranking depends on besides the case.
pub struct Surroundings {
    pub moment: Moment,
    pub standard: Option<Arc<Standard>>,
    pub is_approved: bool,
    /// A hospital that is missing counts as idle.
    pub loads: Vec<Load>,
    /// Those with no live screen, push or SMS.
    pub unreachable: Vec<i64>,
}

impl Surroundings {
    pub fn now(&self) -> Timestamp {
        self.moment.at
    }

    /// Empty when the region has no standard.
    pub fn title(&self) -> String {
        let mark = if self.is_approved { "" } else { "（未承認）" };
        self.standard.as_ref().map(|standard| format!("{}{mark}", standard.title)).unwrap_or_default()
    }
}

pub struct Ranking {
    /// The standard's categories for this patient, the one that most narrows the choice first.
    pub categories: Vec<String>,
    /// Best first.
    pub candidates: Vec<Candidate>,
    /// What the standard tells a crew about such a patient.
    pub guidance: Vec<String>,
}

impl Case {
    pub fn rank(&self, around: &Surroundings, hospitals: &[Recipient]) -> Ranking {
        let no_standard = Standard::default();
        let standard = around.standard.as_deref().unwrap_or(&no_standard);
        let need = Need {
            standard,
            area: &self.area_name,
            categories: self.categories(standard),
            is_critical: self.is_critical(),
            is_transfer: self.is_transfer(),
            is_hard: self.content.log.circle > Circle::Likeliest,
            moment: around.moment,
        };
        let mut candidates: Vec<_> = hospitals.iter().map(|to| self.candidate(&need, to, around)).collect();
        selection::rank(&mut candidates, need.is_critical);
        Ranking {
            categories: need.categories.iter().map(|name| (*name).into()).collect(),
            candidates,
            guidance: need.guidance(),
        }
    }

    /// The crew's choice replaces the suggestions, except that a critical patient stays critical.
    fn categories<'a>(&self, standard: &'a Standard) -> Vec<&'a str> {
        let triage = &self.content.patient.triage;
        let Some(chosen) = standard.categories.iter().find(|category| category.name == triage.category)
        else {
            return standard.suggest(&triage.suggested.categories);
        };
        let critical: Vec<String> =
            triage.suggested.categories.iter().filter(|keyword| *keyword == CRITICAL).cloned().collect();
        let others = standard.suggest(&critical).into_iter().filter(|name| *name != chosen.name);
        [chosen.name.as_str()].into_iter().chain(others).collect()
    }

    fn is_transfer(&self) -> bool {
        self.content.patient.triage.flags.iter().any(|flag| flag == Flag::Transfer.label())
    }

    /// Keeps what cannot be worked out later, since the standard and the hour will have changed.
    pub fn judge_destination(&mut self, around: &Surroundings) {
        let mut ranked = self.rank(around, &self.recipients).candidates.into_iter();
        let chosen = ranked.find(|candidate| Some(candidate.id) == self.state.destination());
        self.content.log.is_outside_standard = chosen.and_then(|chosen| match chosen.listing {
            Some(listing) => Some(listing.verdict == Verdict::Unavailable),
            None => chosen.is_unlisted.then_some(true),
        });
    }

    fn candidate(&self, need: &Need, to: &Recipient, around: &Surroundings) -> Candidate {
        let chart = &self.content.chart;
        let load = around.loads.iter().find(|load| load.id == to.hospital);
        let pauses = load.iter().flat_map(|load| &load.pauses);
        let pause = pauses
            .filter(|pause| pause.category.is_empty() || need.categories.contains(&&*pause.category))
            .max_by_key(|pause| pause.ends_at);
        let tonight = load.and_then(|load| load.tonight.as_ref()?.about(&need.categories));
        let is_in =
            |category: &&str| tonight.iter().flat_map(|said| &said.present).any(|name| name == *category);
        let has_doctor_in = need.categories.first().is_some_and(is_in);
        let is_in_area = to.area == self.area;
        let by_standard = need.candidate(
            &to.name,
            (!is_in_area).then_some(&to.area_name),
            chart.text(Field::UsualHospital) == to.name,
        );
        let is_sender = |field: &Field| need.standard.is_named_as_sender(&to.name, chart.text(*field));
        Candidate {
            id: to.hospital,
            is_destination: [self.state.holder, self.state.agreed].contains(&Some(to.hospital)),
            answer: self.answer_of(to),
            pause: pause
                .map(|pause| format!("{}まで受入停止（{}）", pause.ends_at.clock(), pause.reason.label())),
            tonight,
            has_doctor_in,
            is_sender: need.is_transfer && [Field::Complaint, Field::Event].iter().any(is_sender),
            // One that has looked has been reached somehow.
            is_unreachable: around.unreachable.contains(&to.hospital) && to.seen_at.is_none(),
            breadth: match by_standard.breadth {
                _ if to.is_tertiary => Breadth::General,
                Breadth::Unknown if to.is_secondary => Breadth::General,
                breadth => breadth,
            },
            is_tertiary: to.is_tertiary,
            kilometres: self.content.place.as_ref().and_then(|place| place.kilometres_to(to.position?)),
            on_the_way: load.map_or(0, |load| load.on_the_way),
            ..by_standard
        }
    }
}
