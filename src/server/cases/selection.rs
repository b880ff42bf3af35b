//! Gathers what is known of each hospital, for the domain to rank.

use super::{Asked, Case};
use crate::api::Result;
use crate::api::availability::Load;
use crate::domain::case::Answer;
use crate::domain::code::Code;
use crate::domain::exchange::CallResult;
use crate::domain::form::Field;
use crate::domain::place::Position;
use crate::domain::selection::{self, Candidate};
use crate::domain::standard::{Entry, Listing, Moment, Standard};
use crate::server::db::Connection;
use crate::server::rules::standards;
use crate::server::{App, availability};

pub struct Ranking {
    /// The standard's category for this patient, if there is one.
    pub category: String,
    /// The standard's title, if the region has one.
    pub standard: String,
    /// Best first.
    pub candidates: Vec<Candidate>,
}

impl Case {
    /// A refusal on the telephone or a withdrawal outweighs an earlier 受入可.
    pub(super) fn answer_of(&self, asked: &Asked) -> Option<Answer> {
        let calls = self.content.log.calls.iter();
        let refused = calls
            .filter(|call| call.hospital == asked.hospital_id)
            .any(|call| call.result == Some(CallResult::Refused) && Some(call.at) > asked.answered_at);
        let has_withdrawn = self
            .content
            .log
            .withdrawals
            .iter()
            .any(|(hospital, at)| *hospital == asked.hospital_id && Some(*at) >= asked.answered_at);
        if refused || has_withdrawn || asked.dismissed_at.is_some() {
            Some(Answer::Unable)
        } else {
            asked.answer
        }
    }

    pub(super) async fn rank(&self, app: &App, db: &mut Connection, hospitals: &[Asked]) -> Result<Ranking> {
        let now = app.now();
        let current = standards::current(app, db, self.region).await?;
        let loads = availability::loads(
            db,
            &hospitals.iter().map(|asked| asked.hospital_id).collect::<Vec<_>>(),
            now,
        )
        .await?;
        let no_standard = Standard::default();
        let standard = current.as_ref().map_or(&no_standard, |(standard, _)| standard);
        let triage = &self.content.patient.triage;
        let chosen = standard
            .categories
            .iter()
            .map(|category| category.name.as_str())
            .find(|name| *name == triage.category);
        let category = chosen.or(standard.suggest(&triage.suggested.categories)).unwrap_or("");

        let setting = Setting {
            standard,
            category,
            listed: standard.listed(&self.area_name, category),
            moment: standards::moment(now),
        };
        let mut candidates: Vec<_> =
            hospitals.iter().zip(&loads).map(|(asked, load)| self.candidate(&setting, asked, load)).collect();
        selection::rank(&mut candidates, self.is_critical());
        let title = current.as_ref().map(|(standard, is_approved)| {
            format!("{}{}", standard.title, if *is_approved { "" } else { "（未承認）" })
        });
        Ok(Ranking { category: category.into(), standard: title.unwrap_or_default(), candidates })
    }

    fn candidate(&self, setting: &Setting, asked: &Asked, load: &Load) -> Candidate {
        let Setting { standard, category, moment, .. } = *setting;
        let is_usual = self.content.form.get(Field::UsualHospital) == asked.name;
        let is_in_area = asked.area_id == self.area;
        let find = |entries: &[&Entry]| {
            entries
                .iter()
                .find(|entry| standard.names(entry, &asked.name))
                .map(|entry| entry.listing(moment, is_usual))
        };
        // A hospital of another area is judged by that area's list, and comes after this area's.
        let from_its_own_area = || {
            let listing = find(&standard.listed(&asked.area_name, category)).filter(|_| !is_in_area)?;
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
        let position =
            asked.latitude.zip(asked.longitude).map(|(latitude, longitude)| Position { latitude, longitude });
        Candidate {
            id: asked.hospital_id,
            is_destination: [self.state.holder, self.state.agreed].contains(&Some(asked.hospital_id)),
            answer: self.answer_of(asked),
            pause: pause
                .map(|pause| format!("{}まで受入停止（{}）", pause.ends_at.clock(), pause.reason.label())),
            is_unlisted: listing.is_none() && !setting.listed.is_empty(),
            listing,
            is_usual,
            is_on_duty: standard.is_on_duty(&self.area_name, category, &asked.name, moment),
            is_last_resort: standard.is_last_resort(&self.area_name, &asked.name),
            is_tertiary: asked.tier.as_deref() == Some("tertiary"),
            is_in_area,
            kilometres: self
                .content
                .place
                .as_ref()
                .zip(position)
                .map(|(place, hospital)| place.position.kilometres_to(hospital)),
            on_the_way: load.on_the_way,
        }
    }
}

struct Setting<'a> {
    standard: &'a Standard,
    category: &'a str,
    /// The list for the crew's area.
    listed: Vec<&'a Entry>,
    moment: Moment,
}
