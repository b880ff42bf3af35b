//! Gathers what is known of each hospital for one patient, for `rules::selection` to rank.

use super::{Case, Recipient};
use crate::code::Code;
use crate::patient::form::Field;
use crate::rules::availability::Load;
use crate::rules::selection::{self, Candidate};
use crate::rules::standard::{Entry, Listing, Moment, Standard, Verdict};
use crate::time::Timestamp;
use std::sync::Arc;

/// What a ranking depends on besides the case.
pub struct Surroundings {
    pub moment: Moment,
    pub standard: Option<Arc<Standard>>,
    pub is_approved: bool,
    /// A hospital that is missing counts as idle.
    pub loads: Vec<Load>,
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
    /// The standard's category for this patient, if there is one.
    pub category: String,
    /// Best first.
    pub candidates: Vec<Candidate>,
}

struct Setting<'a> {
    standard: &'a Standard,
    category: &'a str,
    /// The list for the crew's area.
    listed: Vec<&'a Entry>,
    moment: Moment,
}

impl Case {
    pub fn rank(&self, around: &Surroundings, hospitals: &[Recipient]) -> Ranking {
        let (no_standard, idle) = (Standard::default(), Load::default());
        let standard = around.standard.as_deref().unwrap_or(&no_standard);
        let triage = &self.content.patient.triage;
        let mut names = standard.categories.iter().map(|category| category.name.as_str());
        let chosen = names.find(|name| *name == triage.category);
        let category = chosen.or(standard.suggest(&triage.suggested.categories)).unwrap_or("");

        let listed = standard.listed(&self.area_name, category);
        let setting = Setting { standard, category, listed, moment: around.moment };
        let load = |to: &Recipient| around.loads.iter().find(|load| load.id == to.hospital).unwrap_or(&idle);
        let mut candidates: Vec<_> =
            hospitals.iter().map(|to| self.candidate(&setting, to, load(to))).collect();
        selection::rank(&mut candidates, self.is_critical());
        Ranking { category: category.into(), candidates }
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

    fn candidate(&self, setting: &Setting, to: &Recipient, load: &Load) -> Candidate {
        let Setting { standard, category, moment, .. } = *setting;
        let is_usual = self.content.form.get(Field::UsualHospital) == to.name;
        let is_in_area = to.area == self.area;
        let find = |entries: &[&Entry]| {
            entries
                .iter()
                .find(|entry| standard.names(entry, &to.name))
                .map(|entry| entry.listing(moment, is_usual))
        };
        // A hospital of another area is judged by that area's list, and comes after this area's.
        let from_its_own_area = || {
            let listing = find(&standard.listed(&to.area_name, category)).filter(|_| !is_in_area)?;
            Some(Listing {
                is_outside: true,
                rank: None,
                reason: format!("{}・圏域外", listing.verdict.label()),
                ..listing
            })
        };
        let listing = find(&setting.listed).or_else(from_its_own_area);
        let pause = load
            .pauses
            .iter()
            .filter(|pause| pause.category.is_empty() || pause.category == category)
            .max_by_key(|pause| pause.ends_at);
        Candidate {
            id: to.hospital,
            is_destination: [self.state.holder, self.state.agreed].contains(&Some(to.hospital)),
            answer: self.answer_of(to),
            pause: pause
                .map(|pause| format!("{}まで受入停止（{}）", pause.ends_at.clock(), pause.reason.label())),
            is_unlisted: listing.is_none() && !setting.listed.is_empty(),
            listing,
            is_usual,
            is_on_duty: standard.is_on_duty(&self.area_name, category, &to.name, moment),
            is_last_resort: standard.is_last_resort(&self.area_name, &to.name),
            is_tertiary: to.is_tertiary,
            is_in_area,
            kilometres: self
                .content
                .place
                .as_ref()
                .zip(to.position)
                .map(|(place, hospital)| place.position.kilometres_to(hospital)),
            on_the_way: load.on_the_way,
        }
    }
}
