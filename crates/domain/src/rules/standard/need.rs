//! What a standard says for one patient, at one moment.

use super::{CRITICAL, Entry, Listing, Moment, Standard, Verdict, area_key};
use crate::code::{Code, codes};
use crate::rules::selection::{self, Breadth, Candidate};

/// Keywords of categories that a hospital can take without being a general emergency hospital.
const SPECIALTIES: [&str; 5] = ["精神", "妊産婦", "小児", "透析", "超高齢者"];

codes! {
    /// When a last resort or a piece of guidance applies. With none, it always does.
    pub enum Circumstance {
        Critical = "重症", "重症";
        Hard = "難航", "難航";
        Uncategorised = "分類なし", "分類なし";
        Transfer = "転院", "転院";
    }
}

pub struct Need<'a> {
    pub standard: &'a Standard,
    /// The crew's.
    pub area: &'a str,
    /// The one that most narrows the choice first.
    pub categories: Vec<&'a str>,
    pub is_critical: bool,
    pub is_transfer: bool,
    /// The search has had to widen.
    pub is_hard: bool,
    pub moment: Moment,
}

impl Need<'_> {
    /// Fills in all that the standard knows. `other_area` is the hospital's, if it is not the crew's.
    pub fn candidate(&self, hospital: &str, other_area: Option<&String>, is_usual: bool) -> Candidate {
        let standard = self.standard;
        let has_list = |category: &&&str| !standard.listed(self.area, category).is_empty();
        let listing = |category: &str| self.listing(category, hospital, other_area, is_usual);
        let first = self.categories.first();
        let main = first.and_then(|category| listing(category));
        let others = self.categories.iter().skip(1).filter(has_list);
        let is_on_duty = |category: &&str| standard.is_on_duty(self.area, category, hospital, self.moment);
        Candidate {
            is_unlisted: main.is_none() && first.iter().any(has_list),
            listing: main,
            other_categories: others
                .map(|category| (category.to_string(), listing(category).map(|listing| listing.verdict)))
                .collect(),
            is_usual,
            is_on_duty: self.categories.iter().chain([&""]).any(is_on_duty),
            is_last_resort: standard
                .last_resorts
                .iter()
                .any(|entry| self.fits(entry) && standard.names(entry, hospital)),
            is_in_area: other_area.is_none(),
            breadth: standard.breadth(hospital),
            ..Candidate::default()
        }
    }

    fn listing(
        &self,
        category: &str,
        hospital: &str,
        other_area: Option<&String>,
        is_usual: bool,
    ) -> Option<Listing> {
        let find = |area: &str| {
            let entry = self
                .standard
                .listed(area, category)
                .into_iter()
                .find(|entry| self.standard.names(entry, hospital))?;
            Some(entry.listing(self.moment, is_usual))
        };
        // A hospital of another area is judged by that area's list, and comes after this area's.
        let from_its_own_area = || {
            let listing = find(other_area?)?;
            Some(Listing {
                is_outside: true,
                rank: None,
                reason: format!("{}・圏域外", listing.verdict.label()),
                ..listing
            })
        };
        find(self.area).or_else(from_its_own_area)
    }

    fn fits(&self, entry: &Entry) -> bool {
        let holds = |circumstance: &Circumstance| match circumstance {
            Circumstance::Critical => self.is_critical,
            Circumstance::Hard => self.is_hard,
            Circumstance::Uncategorised => self.categories.is_empty(),
            Circumstance::Transfer => self.is_transfer,
        };
        (entry.area.is_empty() || area_key(&entry.area) == area_key(self.area))
            && (entry.category.is_empty() || self.categories.contains(&&*entry.category))
            && entry.circumstances.iter().all(holds)
    }

    pub fn guidance(&self) -> Vec<String> {
        let mut notes: Vec<String> = self
            .standard
            .guidance
            .iter()
            .filter(|entry| self.fits(entry))
            .map(|entry| entry.caveat.clone())
            .collect();
        notes.dedup();
        notes
    }
}

impl Standard {
    /// Just the hospitals listed for an area and a category, in the order of a crew's board.
    pub fn query(&self, area: &str, category: &str, moment: Moment) -> Vec<(&str, Listing)> {
        let need = Need {
            standard: self,
            area,
            categories: vec![category],
            is_critical: false,
            is_transfer: false,
            is_hard: false,
            moment,
        };
        let listed = self.listed(area, category);
        let candidate =
            |(id, entry): (i64, &&Entry)| Candidate { id, ..need.candidate(&entry.hospital, None, false) };
        let mut candidates: Vec<_> = (0..).zip(&listed).map(candidate).collect();
        selection::rank(&mut candidates, need.is_critical);
        candidates
            .into_iter()
            .filter_map(|candidate| Some((&*listed[candidate.id as usize].hospital, candidate.listing?)))
            .collect()
    }

    /// General if it takes critical patients, or two kinds of illness or injury.
    fn breadth(&self, hospital: &str) -> Breadth {
        let key = self.hospital_key(hospital);
        let own = self.entries.iter().filter(|entry| entry.hospital_key == key && entry.is_ever_available());
        // 脳卒中疑い（その他） and 脳卒中疑い（t-PA適応） are one kind.
        let mut kinds: Vec<&str> = own.filter_map(|entry| entry.category.split(['（', '(']).next()).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let is_specialty = |kind: &&str| SPECIALTIES.iter().chain(&["妊婦"]).any(|word| kind.contains(word));
        match kinds.iter().filter(|kind| !is_specialty(kind)).count() {
            _ if kinds.iter().any(|kind| kind.contains(CRITICAL)) => Breadth::General,
            2.. => Breadth::General,
            // A standard with one or two categories says little about what else a hospital takes.
            1 if self.categories.len() <= 2 => Breadth::Unknown,
            _ if !kinds.is_empty()
                || ["精神", "こころの", "メンタル"].iter().any(|word| hospital.contains(word)) =>
            {
                Breadth::Specialist
            }
            _ => Breadth::Unknown,
        }
    }

    /// Whether `text` says that the patient comes from this hospital, by any of its names.
    pub fn is_named_as_sender(&self, hospital: &str, text: &str) -> bool {
        let (key, text) = (self.hospital_key(hospital), super::key(text));
        let aliases = self.aliases.iter().filter(|(_, own)| *own == key).map(|(alias, _)| alias);
        aliases.chain([&key]).any(|name| {
            ["から", "より", "に入院中"].iter().any(|from| text.contains(&format!("{name}{from}")))
                || ["転院元", "転院元:", "転院元は"]
                    .iter()
                    .any(|from| text.contains(&format!("{from}{name}")))
        })
    }
}

impl Entry {
    fn is_ever_available(&self) -> bool {
        self.schedule.verdicts().any(|verdict| verdict != Verdict::Unavailable)
    }
}
