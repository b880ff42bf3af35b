//! A region's 実施基準: which hospital takes which category, and when. See `docs/standards.md`.

mod need;
pub mod schedule;
mod table;
#[cfg(test)]
mod tests;

pub use need::Need;
pub use schedule::{Moment, Verdict};
pub use table::{HEADINGS, Line, differences};

use crate::code::Code;
use crate::number::narrow;
use need::Circumstance;
use schedule::Schedule;

/// The keyword for a critical patient. Many hospitals take one, so it narrows the choice least.
pub const CRITICAL: &str = "重篤";
/// Keywords that describe the patient more than the emergency.
const BACKGROUND: [&str; 4] = ["大腿骨", "透析", "精神", "超高齢者"];

#[derive(Debug, Default)]
pub struct Standard {
    pub title: String,
    pub categories: Vec<Category>,
    pub entries: Vec<Entry>,
    rotas: Vec<Entry>,
    last_resorts: Vec<Entry>,
    guidance: Vec<Entry>,
    /// Another name, and the name used here.
    aliases: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Category {
    pub name: String,
    /// By which a protocol suggests it.
    keywords: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Entry {
    pub area: String,
    pub category: String,
    pub hospital: String,
    hospital_key: String,
    pub rank: Option<u32>,
    pub is_outside: bool,
    schedule: Schedule,
    circumstances: Vec<Circumstance>,
    written: String,
    caveat: String,
}

/// What the standard says of one hospital at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    pub verdict: Verdict,
    pub rank: Option<u32>,
    pub is_outside: bool,
    /// In a few words.
    pub reason: String,
    /// The standard's own condition, in full.
    pub caveat: String,
}

/// For comparing names that differ in width, spacing or brackets.
pub fn key(name: &str) -> String {
    narrow(name).to_lowercase().replace(['(', ')'], "")
}

/// 村山, 村山地域 and 村山二次医療圏 are one area.
pub fn area_key(name: &str) -> String {
    let ends = ["医療圏", "保健", "二次", "地域"];
    let name = key(name);
    ends.iter()
        .fold(name.as_str(), |name, end| {
            name.strip_suffix(end).filter(|rest| !rest.is_empty()).unwrap_or(name)
        })
        .into()
}

impl Entry {
    /// Its 条件, as the council wrote it.
    pub fn condition(&self) -> &str {
        &self.written
    }

    pub fn listing(&self, moment: Moment, is_own_patient: bool) -> Listing {
        let (verdict, reason) = match self.schedule.at(moment) {
            None => (Verdict::Unavailable, "対応時間外".into()),
            Some(clause) => {
                let limits = [
                    (clause.own_patients_only && !is_own_patient, "かかりつけのみ"),
                    (clause.then_transfer, "初期対応後に転送"),
                ];
                let limits: Vec<&str> =
                    limits.into_iter().filter(|(applies, _)| *applies).map(|(_, limit)| limit).collect();
                match (clause.verdict, limits.is_empty()) {
                    (Verdict::Unavailable, _) | (_, true) => (clause.verdict, clause.verdict.label().into()),
                    _ => (Verdict::Conditional, limits.join("・")),
                }
            }
        };
        let rank = self.rank.map(|rank| format!("・第{rank}順位")).unwrap_or_default();
        let is_plain = self.written.chars().count() == 1;
        Listing {
            verdict,
            rank: self.rank,
            is_outside: self.is_outside,
            reason: format!("{reason}{rank}{}", if self.is_outside { "・圏域外" } else { "" }),
            caveat: if self.caveat.is_empty() && !is_plain {
                self.written.clone()
            } else {
                self.caveat.clone()
            },
        }
    }
}

impl Standard {
    /// The name that this standard uses for a hospital, as a key.
    fn hospital_key(&self, name: &str) -> String {
        let name = key(name);
        self.aliases.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, own)| own.clone())
    }

    pub fn names(&self, entry: &Entry, hospital: &str) -> bool {
        entry.hospital_key == self.hospital_key(hospital)
    }

    /// Every row that names a hospital, each with its 種別.
    pub fn rows_naming(&self, hospital: &str) -> Vec<(&'static str, &Entry)> {
        [("受入", &self.entries), ("輪番", &self.rotas), ("最終受入", &self.last_resorts)]
            .into_iter()
            .flat_map(|(kind, entries)| entries.iter().map(move |entry| (kind, entry)))
            .filter(|(_, entry)| self.names(entry, hospital))
            .collect()
    }

    pub fn areas(&self) -> Vec<&str> {
        let mut areas: Vec<&str> = Vec::new();
        for entry in &self.entries {
            if !areas.contains(&entry.area.as_str()) {
                areas.push(&entry.area);
            }
        }
        areas
    }

    /// The categories for a protocol's keywords, the one that most narrows the choice first.
    pub fn suggest(&self, keywords: &[String]) -> Vec<&str> {
        let mut found: Vec<(&str, &str)> = Vec::new();
        for keyword in keywords {
            let category = self.categories.iter().find(|category| category.keywords.contains(keyword));
            // 脳卒中 is only the fallback for a standard that has no 脳卒中手術.
            let is_new = |category: &&Category| {
                !found.iter().any(|(earlier, name)| earlier.contains(&**keyword) || *name == category.name)
            };
            found.extend(category.filter(is_new).map(|category| (&**keyword, &*category.name)));
        }
        found.sort_by_key(|(keyword, _)| match *keyword {
            _ if keyword.contains("妊産婦") => 0,
            CRITICAL => 2,
            _ if BACKGROUND.iter().any(|word| keyword.contains(word)) => 3,
            _ => 1,
        });
        found.into_iter().map(|(_, name)| name).collect()
    }

    /// The category that `part` names, or else those that it might mean.
    pub fn find_category(&self, part: &str) -> Result<&str, Vec<&str>> {
        let names = self.categories.iter().map(|category| category.name.as_str());
        let matches: Vec<&str> = names.filter(|name| key(name).contains(&key(part))).collect();
        // 精神疾患 means itself, not 精神疾患（身体合併症あり）.
        let general = matches
            .iter()
            .find(|name| key(name) == key(part) || matches.iter().all(|other| other.starts_with(**name)));
        general.copied().ok_or(matches)
    }

    pub fn listed(&self, area: &str, category: &str) -> Vec<&Entry> {
        let area = area_key(area);
        self.entries
            .iter()
            .filter(|entry| entry.category == category && area_key(&entry.area) == area)
            .collect()
    }

    pub fn is_on_duty(&self, area: &str, category: &str, hospital: &str, moment: Moment) -> bool {
        self.rotas.iter().any(|rota| {
            (rota.category.is_empty() || rota.category == category)
                && area_key(&rota.area) == area_key(area)
                && self.names(rota, hospital)
                && rota.schedule.at(moment).is_some_and(|clause| clause.verdict != Verdict::Unavailable)
        })
    }
}
