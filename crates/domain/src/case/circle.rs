//! Who gets the loud alert, and how that circle widens. Sound, push and SMS all follow from it.

use super::{Alert, Answer, CONSULT_HOLDS, Case, News, Recipient, Request, Surroundings};
use crate::rules::selection::Candidate;
use crate::time::{SECOND, Timestamp};
use serde::{Deserialize, Serialize};

const DOUBLE_TAP: i64 = 3 * SECOND;

/// A stored format.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Circle {
    #[default]
    Likeliest,
    /// The last-resort hospitals and the rest of the area.
    LastResort,
    Neighbours,
}

/// The region's settings.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub alert_everyone: bool,
    pub alert_first: i64,
    pub widen_after_seconds: i64,
    pub widen_after_refusals: i64,
    pub hard_after_inquiries: i64,
    pub hard_after_minutes: i64,
}

impl Case {
    pub fn can_widen(&self) -> bool {
        self.state.is_unplaced() && self.content.log.circle != Circle::Neighbours
    }

    /// A press that a widening has overtaken, such as the second of a double tap, is for that same widening.
    pub(super) fn may_widen_as_asked(&self, asked_at: Timestamp) -> bool {
        self.can_widen() && self.content.log.widened_at.is_none_or(|at| asked_at - at >= DOUBLE_TAP)
    }

    /// Not while a hospital has said yes, not for silence while the crew is on the telephone, and a
    /// little later while one asks a doctor.
    pub fn widens_at(&self) -> Option<Timestamp> {
        let log = &self.content.log;
        let has_yes = self.recipients.iter().any(|to| self.answer_of(to) == Some(Answer::Able));
        if !self.can_widen() || has_yes {
            return None;
        }
        let since = log.widened_at.unwrap_or(self.state.registered_at);
        let has_refused = |to: &Recipient| self.answer_of(to) == Some(Answer::Unable);
        let alerted = || self.recipients.iter().filter(|to| to.alerted_at.is_some());
        let refusals = alerted().filter(|to| to.alerted_at >= Some(since) && has_refused(to)).count();
        let is_refused = refusals as i64 >= self.policy.widen_after_refusals || alerted().all(has_refused);
        let quiet_since = log.calls.iter().map(|call| call.at).fold(since, Timestamp::max);
        let after_silence = quiet_since + self.policy.widen_after_seconds * SECOND;
        let due = if is_refused { since } else { after_silence };
        // Hospitals that ask their doctors in turn do not add up their holds.
        Some(self.held_until().map_or(due, |held| due.max(held.min(after_silence + CONSULT_HOLDS))))
    }

    /// Lets these hospitals see the case, quietly. False if they all could already.
    pub fn add_recipients(&mut self, hospitals: impl IntoIterator<Item = Recipient>) -> bool {
        let added: Vec<_> =
            hospitals.into_iter().filter(|new| self.recipient(new.hospital).is_err()).collect();
        let is_any = !added.is_empty();
        self.recipients.extend(added);
        is_any
    }

    /// Alerts whoever belongs in the circle now and has not been alerted. False if there was nobody.
    pub fn alert_circle(&mut self, around: &Surroundings) -> bool {
        let ranking = self.rank(around, &self.recipients);
        self.content.log.category = ranking.categories.first().cloned().unwrap_or_default();
        self.content.log.categories.clone_from(&ranking.categories);
        if !self.state.is_unplaced() {
            return false;
        }
        let circle = self.content.log.circle;
        let likeliest = likeliest(&ranking.candidates, self.policy.alert_first);
        let belongs = |candidate: &&Candidate| {
            let is_last_resort =
                candidate.is_last_resort || (around.standard.is_none() && candidate.is_tertiary);
            let is_possible = !candidate.is_out_of_the_question();
            self.policy.alert_everyone
                || likeliest.contains(&candidate.id)
                || (circle >= Circle::LastResort
                    && ((is_last_resort && !candidate.is_sender)
                        || (candidate.is_in_area && candidate.is_promising())))
                || (circle == Circle::Neighbours && candidate.pause.is_none() && is_possible)
        };
        let chosen: Vec<i64> =
            ranking.candidates.iter().filter(belongs).map(|candidate| candidate.id).collect();
        let added = self.hospitals_where(|to| {
            chosen.contains(&to.hospital) && to.alerted_at.is_none() && to.answer.is_none()
        });
        if added.is_empty() {
            return false;
        }
        let request = if circle == Circle::Likeliest { Request::First } else { Request::Widened };
        for to in self.recipients.iter_mut().filter(|to| added.contains(&to.hospital)) {
            to.alerted_at = Some(around.now());
            self.news.push(News::Request(to.hospital, request));
        }
        self.raise(&added, Alert::NewCase, around.now());
        true
    }

    /// Goes on to the next circle that has anyone new in it.
    pub fn widen(&mut self, around: &Surroundings, of_region: Vec<Recipient>, of_neighbours: Vec<Recipient>) {
        self.content.log.widened_at = Some(around.now());
        if self.content.log.circle == Circle::Likeliest {
            self.content.log.circle = Circle::LastResort;
            // The standard may name hospitals in an area that the crew did not tick.
            let mut named = self.rank(around, &of_region).candidates;
            named.retain(|candidate| candidate.is_last_resort);
            let is_named = |to: &&Recipient| named.iter().any(|candidate| candidate.id == to.hospital);
            self.add_recipients(of_region.iter().filter(is_named).cloned());
            if self.alert_circle(around) {
                return;
            }
        }
        self.content.log.circle = Circle::Neighbours;
        self.add_recipients(if of_neighbours.is_empty() { of_region } else { of_neighbours });
        self.alert_circle(around);
    }
}

/// The first `count` that are promising, and one more for each of them that an alert cannot reach.
fn likeliest(ranked: &[Candidate], count: i64) -> Vec<i64> {
    let promising = || ranked.iter().filter(|candidate| candidate.is_promising());
    // One that the standard does not list only stands in for those that it does.
    let listed = promising().filter(|candidate| !candidate.is_unlisted).count() as i64;
    let mut wanted = if listed > 0 { count.min(listed) } else { count };
    let is_wanted = |candidate: &&Candidate| {
        let is_wanted = wanted > 0;
        wanted -= i64::from(!candidate.is_unreachable);
        is_wanted
    };
    promising().take_while(is_wanted).map(|candidate| candidate.id).collect()
}
