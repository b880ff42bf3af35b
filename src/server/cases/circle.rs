//! Who gets the loud alert, and how that circle widens. Sound, push and SMS all follow from it.

use super::{Asked, Case, Edit, alerting, announce, store};
use crate::api::Result;
use crate::domain::alert::Alert;
use crate::domain::case::Answer;
use crate::domain::selection::Candidate;
use crate::domain::time::{SECOND, Timestamp};
use serde::{Deserialize, Serialize};

/// A stored format.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Circle {
    #[default]
    Likeliest,
    /// The last-resort hospitals and the rest of the area.
    LastResort,
    Neighbours,
}

crate::server::db::row! {
    /// The region's settings.
    pub struct Policy {
        alert_everyone: i64,
        alert_first: i64,
        widen_after_seconds: i64,
        widen_after_refusals: i64,
        pub hard_after_inquiries: i64,
        pub hard_after_minutes: i64,
    }
}

impl Case {
    /// Not while a hospital has said yes, and not for silence while the crew is on the telephone.
    pub(super) fn widens_at(&self) -> Option<Timestamp> {
        let log = &self.content.log;
        let answers = || self.recipients.iter().map(|asked| (asked, self.answer_of(asked)));
        if !self.state.is_unplaced()
            || log.circle == Circle::Neighbours
            || answers().any(|(_, answer)| answer == Some(Answer::Able))
        {
            return None;
        }
        let since = log.widened_at.unwrap_or(self.state.registered_at);
        let has_refused = |(_, answer): &(&Asked, Option<Answer>)| *answer == Some(Answer::Unable);
        let alerted = || answers().filter(|(asked, _)| asked.alerted_at.is_some());
        let refusals =
            alerted().filter(|(asked, _)| asked.alerted_at >= Some(since)).filter(has_refused).count();
        if refusals as i64 >= self.policy.widen_after_refusals
            || alerted().all(|alerted| has_refused(&alerted))
        {
            return Some(since);
        }
        Some(
            log.calls.iter().map(|call| call.at).fold(since, Timestamp::max)
                + self.policy.widen_after_seconds * SECOND,
        )
    }
}

/// Lets the hospitals of these areas see the case, quietly. False if they all could already.
pub async fn add_areas(edit: &mut Edit, areas: &[i64]) -> Result<bool> {
    let added = unasked(edit, areas).await?;
    let is_any = !added.is_empty();
    edit.case.recipients.extend(added);
    Ok(is_any)
}

async fn unasked(edit: &mut Edit, areas: &[i64]) -> Result<Vec<Asked>> {
    let mut hospitals = store::hospitals_of_areas(&mut edit.write, edit.case.number, areas).await?;
    hospitals.retain(|asked| edit.case.asked(asked.hospital_id).is_err());
    Ok(hospitals)
}

/// Alerts whoever belongs in the circle now and has not been alerted. False if there was nobody.
pub async fn alert(edit: &mut Edit) -> Result<bool> {
    let Edit { case, write, .. } = edit;
    let ranking = case.rank(&write.app.clone(), write.db(), &case.recipients).await?;
    case.content.log.category = ranking.category;
    if !case.state.is_unplaced() {
        return Ok(false);
    }
    let circle = case.content.log.circle;
    let belongs = |(place, candidate): &(i64, &Candidate)| {
        let is_last_resort =
            candidate.is_last_resort || (ranking.standard.is_empty() && candidate.is_tertiary);
        case.policy.alert_everyone != 0
            || (*place < case.policy.alert_first && candidate.is_promising())
            || (circle >= Circle::LastResort
                && (is_last_resort || (candidate.is_in_area && candidate.is_promising())))
            || (circle == Circle::Neighbours && candidate.pause.is_none())
    };
    let chosen: Vec<i64> =
        (0..).zip(&ranking.candidates).filter(belongs).map(|(_, candidate)| candidate.id).collect();
    let added = case.hospitals_where(|asked| {
        chosen.contains(&asked.hospital_id) && asked.alerted_at.is_none() && asked.answer.is_none()
    });
    for hospital in &added {
        case.asked_mut(*hospital)?.alerted_at = Some(write.now);
    }
    if !added.is_empty() {
        let title = if circle == Circle::Likeliest {
            "新しい患者が登録されました"
        } else {
            "搬送先が決まらない患者がいます"
        };
        announce::request(edit, &added, title).await?;
        alerting::raise(edit, &added, Alert::NewCase).await?;
    }
    Ok(!added.is_empty())
}

/// Goes on to the next circle that has anyone new in it.
pub async fn widen(edit: &mut Edit) -> Result<()> {
    edit.case.content.log.widened_at = Some(edit.write.now);
    let of_region = store::areas_of_region(edit.write.db(), edit.case.region).await?;
    if edit.case.content.log.circle == Circle::Likeliest {
        edit.case.content.log.circle = Circle::LastResort;
        // The standard may name hospitals in an area that the crew did not tick.
        let others = unasked(edit, &of_region).await?;
        let ranking = edit.case.rank(&edit.write.app.clone(), edit.write.db(), &others).await?;
        let is_named = |asked: &Asked| {
            ranking
                .candidates
                .iter()
                .any(|candidate| candidate.id == asked.hospital_id && candidate.is_last_resort)
        };
        edit.case.recipients.extend(others.into_iter().filter(is_named));
        if alert(edit).await? {
            return Ok(());
        }
    }
    edit.case.content.log.circle = Circle::Neighbours;
    let neighbours = store::neighbours(edit.write.db(), edit.case.area).await?;
    add_areas(edit, if neighbours.is_empty() { &of_region } else { &neighbours }).await?;
    alert(edit).await.map(drop)
}
