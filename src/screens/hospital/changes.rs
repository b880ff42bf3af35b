//! What has changed in a case since the ward last looked at it.

use crate::api::payloads::hospital::CaseDetail;
use crate::browser::storage::Store;
use domain::case::{CaseNumber, VISIBLE_FOR};
use domain::patient::amendment::Amendment;
use domain::time::Timestamp;
use serde::{Deserialize, Serialize};

/// How much of each kind had been shown. Counts and not times, because what a crew entered with no
/// signal arrives after its own time. A stored format, with no patient content.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Look {
    number: CaseNumber,
    registered_at: Timestamp,
    amendments: usize,
    pub vitals: usize,
    pub media: usize,
    pub replies: usize,
    pub notes: usize,
}

/// Those of the name come and go with a confirmation, so they cannot be counted.
fn clinical(detail: &CaseDetail) -> impl Iterator<Item = &Amendment> {
    detail.amendments.iter().filter(|change| !change.is_identity)
}

fn key(hospital: i64) -> String {
    format!("hanso.looked.{hospital}")
}

fn stored(hospital: i64) -> Vec<Look> {
    Store::Device.get(&key(hospital)).unwrap_or_default()
}

impl Look {
    /// Of everything that there is now.
    pub fn of(detail: &CaseDetail) -> Look {
        Look {
            number: detail.row.number,
            registered_at: detail.row.registered_at,
            amendments: clinical(detail).count(),
            vitals: detail.vitals.len(),
            media: detail.photos.len() + detail.videos.len(),
            replies: detail.questions.iter().filter(|question| question.reply.is_some()).count(),
            notes: detail.notes.len(),
        }
    }

    /// This device's last look, or else the hospital's first, which is all that the server knows.
    pub fn last(detail: &CaseDetail, hospital: i64) -> Look {
        let now = Look::of(detail);
        let is_of_this_case =
            |look: &Look| look.number == now.number && look.registered_at == now.registered_at;
        let own = detail.recipients.iter().find(|to| to.hospital.id == hospital);
        match (stored(hospital).into_iter().find(is_of_this_case), own.and_then(|own| own.seen_at)) {
            (Some(look), _) => look,
            (None, Some(seen_at)) => Look {
                amendments: clinical(detail).filter(|change| change.at <= seen_at).count(),
                vitals: detail.vitals.iter().filter(|set| set.at <= seen_at).count(),
                ..now
            },
            (None, None) => now,
        }
    }

    pub fn keep(self, hospital: i64) {
        let mut all = stored(hospital);
        all.retain(|look| {
            look.number != self.number && self.registered_at - look.registered_at < VISIBLE_FOR
        });
        all.push(self);
        Store::Device.set(&key(hospital), &all);
    }

    /// The labels of the facts that were corrected or added since.
    pub fn changed_labels(self, detail: &CaseDetail) -> Vec<String> {
        clinical(detail).skip(self.amendments).map(|change| change.label.clone()).collect()
    }
}
