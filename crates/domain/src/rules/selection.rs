//! The order in which to ring hospitals, with the reason for each. None is ever left out.

use super::availability::Tonight;
use super::standard::{Listing, Verdict};
use crate::case::Answer;
use crate::code::Code;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breadth {
    General,
    #[default]
    Unknown,
    /// Takes only one kind of patient, such as psychiatric.
    Specialist,
}

/// What is known of one hospital for one patient, now.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    pub id: i64,
    pub is_destination: bool,
    /// On the screen or on the telephone.
    pub answer: Option<Answer>,
    /// Why and until when, if it has paused this patient's category or everything.
    pub pause: Option<String>,
    /// What it has said of tonight that bears on this patient.
    pub tonight: Option<Tonight>,
    /// It has said that the doctor for the patient's first category is in, whatever its hours in the standard.
    pub has_doctor_in: bool,
    /// For the patient's first category.
    pub listing: Option<Listing>,
    /// `None` where it is not on the list.
    pub other_categories: Vec<(String, Option<Verdict>)>,
    pub breadth: Breadth,
    /// The patient is being transferred from it.
    pub is_sender: bool,
    /// By screen, push or SMS. That does not change its rank.
    pub is_unreachable: bool,
    /// The standard has a list for this patient, and this hospital is not on it.
    pub is_unlisted: bool,
    pub is_usual: bool,
    pub is_on_duty: bool,
    pub is_last_resort: bool,
    pub is_tertiary: bool,
    pub is_in_area: bool,
    pub kilometres: Option<f64>,
    pub on_the_way: usize,
}

impl Candidate {
    /// Worth a loud alert before the search has had to widen.
    pub fn is_promising(&self) -> bool {
        self.answer != Some(Answer::Unable)
            && self.pause.is_none()
            && self.tonight.as_ref().is_none_or(|said| said.absent.is_empty() && said.has_beds != Some(false))
            && !self.is_out_of_the_question()
            && self.listing.as_ref().is_none_or(|listing| self.verdict(listing) != Verdict::Unavailable)
    }

    fn verdict(&self, listing: &Listing) -> Verdict {
        if self.has_doctor_in { Verdict::Available } else { listing.verdict }
    }

    /// Never alerted, however wide the search.
    pub fn is_out_of_the_question(&self) -> bool {
        let is_listed =
            self.listing.is_some() || self.other_categories.iter().any(|(_, verdict)| verdict.is_some());
        self.is_sender || (self.breadth == Breadth::Specialist && !is_listed)
    }

    /// For each of the patient's categories in turn, whether it cannot take it.
    fn gaps(&self) -> Vec<bool> {
        let others = self
            .other_categories
            .iter()
            .map(|(_, verdict)| verdict.is_none_or(|verdict| verdict == Verdict::Unavailable));
        [self.is_unlisted].into_iter().chain(others).collect()
    }

    fn order(&self, is_critical: bool) -> impl Ord + use<> {
        let standing = match self.answer {
            _ if self.is_destination => 0,
            Some(Answer::Able) => 1,
            None if self.is_promising() => 2,
            None => 3,
            Some(Answer::Unable) => 4,
        };
        let gaps = self.gaps();
        let by_standard = match &self.listing {
            Some(listing) => {
                let worst = self
                    .other_categories
                    .iter()
                    .filter_map(|(_, verdict)| *verdict)
                    .fold(self.verdict(listing), Verdict::max);
                (listing.is_outside, worst, listing.rank.unwrap_or(u32::MAX))
            }
            None => (self.is_unlisted, Verdict::Unavailable, u32::from(!self.has_doctor_in)),
        };
        // A critical patient goes to the nearest that can treat them. For others, their own hospital comes
        // first, if it can.
        let is_usual_first = self.is_usual && !is_critical && !gaps.contains(&true);
        let breadth = if self.listing.is_some() { Breadth::General } else { self.breadth };
        let is_tertiary_first = is_critical && self.listing.is_none() && self.is_tertiary;
        let distance = self.kilometres.map_or(u32::MAX, |kilometres| kilometres.round() as u32);
        let by_place = (!self.is_in_area, !is_tertiary_first, breadth, !self.is_on_duty, distance);
        let by_fitness = (self.is_out_of_the_question(), !is_usual_first, gaps, by_standard);
        // Only a tie-break, so that saying nothing costs a hospital little.
        let has_said_ready =
            self.has_doctor_in || self.tonight.as_ref().is_some_and(|said| said.has_beds == Some(true));
        (standing, by_fitness, by_place, !self.is_usual, !has_said_ready, self.on_the_way, self.id)
    }

    /// The patient's other categories that it does not simply take, such as `重篤：条件付き`.
    pub fn shortfall(&self) -> String {
        let other = |(name, verdict): &(String, Option<Verdict>)| {
            format!("{name}：{}", verdict.map_or("リスト外", Code::label))
        };
        let is_gap = |(_, verdict): &&(String, Option<Verdict>)| *verdict != Some(Verdict::Available);
        self.other_categories.iter().filter(is_gap).map(other).collect::<Vec<_>>().join("／")
    }

    pub fn reason(&self) -> String {
        let when = |applies: bool, words: &str| applies.then(|| words.to_owned());
        let parts = [
            self.pause.clone(),
            self.tonight.as_ref().map(|said| format!("病院の申告 {}", said.text())),
            self.listing.as_ref().map(|listing| format!("基準：{}", listing.reason)),
            when(self.is_unlisted, "基準のリスト外"),
            when(self.is_sender, "転院元"),
            when(self.is_out_of_the_question() && !self.is_sender, "専門病院"),
            when(self.is_usual, "かかりつけ"),
            when(self.is_on_duty, "輪番当番"),
            when(self.is_last_resort, "最終受入").or(when(self.is_tertiary, "三次")),
            when(self.listing.is_none(), if self.is_in_area { "圏域内" } else { "圏域外" }),
            self.kilometres.map(|kilometres| format!("直線{}km", kilometres.round().max(1.0))),
            (self.on_the_way > 0).then(|| format!("搬送中{}人", self.on_the_way)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("／")
    }
}

pub fn rank(candidates: &mut [Candidate], is_critical: bool) {
    candidates.sort_by_key(|candidate| candidate.order(is_critical));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(verdict: Verdict) -> Candidate {
        let listing =
            Listing { verdict, rank: None, is_outside: false, reason: String::new(), caveat: String::new() };
        Candidate { listing: Some(listing), is_in_area: true, kilometres: Some(9.0), ..Candidate::default() }
    }

    /// Ranks candidates that are given in the expected order, from the reverse of it.
    #[track_caller]
    fn assert_order(expected: Vec<Candidate>, is_critical: bool) {
        let count = expected.len() as i64;
        let mut candidates: Vec<_> = (0..)
            .zip(expected.into_iter().rev())
            .map(|(id, candidate)| Candidate { id, ..candidate })
            .collect();
        rank(&mut candidates, is_critical);
        assert_eq!(
            candidates.iter().map(|candidate| candidate.id).collect::<Vec<_>>(),
            (0..count).rev().collect::<Vec<_>>()
        );
    }

    #[test]
    fn answers_come_before_the_standard_and_the_standard_before_distance() {
        let available = || listed(Verdict::Available);
        let expected = vec![
            Candidate { answer: Some(Answer::Able), ..listed(Verdict::Unavailable) },
            Candidate { is_usual: true, ..listed(Verdict::Conditional) },
            Candidate { is_on_duty: true, ..available() },
            Candidate { kilometres: Some(2.0), ..available() },
            available(),
            Candidate { on_the_way: 2, ..available() },
            Candidate { kilometres: Some(1.0), ..listed(Verdict::Conditional) },
            Candidate { is_unlisted: true, is_in_area: true, kilometres: Some(0.1), ..Candidate::default() },
            Candidate { pause: Some("停止中".into()), ..available() },
            listed(Verdict::Unavailable),
            Candidate { answer: Some(Answer::Unable), ..available() },
        ];
        assert_order(expected, false);
    }

    #[test]
    fn a_critical_patients_own_hospital_does_not_outrank_the_standard() {
        assert_order(
            vec![listed(Verdict::Available), Candidate { is_usual: true, ..listed(Verdict::Conditional) }],
            true,
        );
    }

    #[test]
    fn a_shortfall_names_each_other_category_that_is_not_simply_taken() {
        let others =
            [("重篤", Some(Verdict::Conditional)), ("外傷", Some(Verdict::Available)), ("小児", None)];
        let other_categories = others.map(|(name, verdict)| (name.into(), verdict)).into();
        let candidate = Candidate { other_categories, ..listed(Verdict::Available) };
        assert_eq!(candidate.shortfall(), "重篤：条件付き／小児：リスト外");
    }

    #[test]
    fn with_no_standard_the_order_is_area_tier_and_distance() {
        let at = |kilometres, is_in_area, is_tertiary| Candidate {
            kilometres: Some(kilometres),
            is_in_area,
            is_tertiary,
            ..Candidate::default()
        };
        assert_order(vec![at(8.0, true, true), at(2.0, true, false), at(1.0, false, true)], true);
        assert_order(vec![at(2.0, true, false), at(8.0, true, true), at(1.0, false, true)], false);
    }
}
