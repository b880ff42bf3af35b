//! What hospitals are told of a case's photos and videos. The files themselves are the server's.

use super::record::{MOST_ITEMS, append};
use super::{Alert, Case, Refusal};
use crate::patient::amendment::Amendment;
use crate::patient::video::is_video;
use crate::time::Timestamp;
use serde::{Deserialize, Serialize};

/// What a crew has since decided about a photo. It is kept, because the upload may still be on its way.
/// A stored format.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PhotoFate {
    Held,
    Withdrawn,
}

impl Case {
    pub fn photo_fate(&self, id: &str) -> Option<PhotoFate> {
        self.content.log.photo_fates.get(id).copied()
    }

    /// False if it was already that well hidden.
    pub(super) fn decide_photo(&mut self, id: &str, fate: PhotoFate) -> Result<bool, Refusal> {
        if self.photo_fate(id) >= Some(fate) {
            return Ok(false);
        }
        if self.content.log.photo_fates.len() >= MOST_ITEMS {
            return Err(Refusal::TooManyItems);
        }
        self.content.log.photo_fates.insert(id.into(), fate);
        Ok(true)
    }

    /// One that is held back is news only to the holder.
    pub fn note_photo(&mut self, id: &str, is_held: bool, now: Timestamp) -> Result<(), Refusal> {
        self.hear_from_crew(now);
        if is_held && self.state.holder.is_none() {
            return Ok(());
        }
        self.amend_photos(id, "追加", is_held, now)
    }

    /// A hospital that saw another patient's photo must know to forget it.
    pub fn note_withdrawn_photo(&mut self, id: &str, was_held: bool, now: Timestamp) -> Result<(), Refusal> {
        if was_held && self.state.holder.is_none() {
            return Ok(());
        }
        self.amend_photos(id, "取り消し", was_held, now)
    }

    fn amend_photos(
        &mut self,
        id: &str,
        change: &str,
        is_identity: bool,
        now: Timestamp,
    ) -> Result<(), Refusal> {
        let (label, one) = if is_video(id) { ("動画", "1本") } else { ("写真", "1枚") };
        let amendment = Amendment {
            at: now,
            label: label.into(),
            before: String::new(),
            after: [one, change].concat(),
            is_identity,
        };
        append(&mut self.content.log.amendments, amendment)?;
        self.raise_for_patient(Alert::Amended, now);
        Ok(())
    }
}
