//! How far the ambulance is from each hospital.

use super::Case;
use super::standing::Word;
use crate::eta::{Eta, Track};
use crate::patient::form::Field;
use crate::time::Timestamp;

impl Case {
    /// Only then is its position taken, or kept.
    pub fn is_on_the_way(&self) -> bool {
        self.is_expected() && self.content.log.progress.left_scene_at.is_some()
    }

    fn is_expected(&self) -> bool {
        self.state.ending.is_none()
            && self.state.destination().is_some()
            && self.content.log.progress.arrived_at.is_none()
    }

    /// Owes nothing to the track, so anyone who sees the hospital's name may have it.
    pub fn eta_from_scene(&self, hospital: i64) -> Option<Eta> {
        Some(Eta::from_scene(self.kilometres_from_scene(hospital)?, None))
    }

    /// What this hospital is told. Only the destination's comes from the track.
    pub fn eta_for(&self, hospital: i64, track: Option<Track>) -> Option<Eta> {
        if self.state.destination() == Some(hospital) {
            self.eta(track)
        } else if self.state.is_unplaced() {
            self.eta_from_scene(hospital)
                .or_else(|| self.crew_estimate().map(|(at, due)| Eta::from_crew(at, due)))
        } else {
            None
        }
    }

    /// To the destination. The crew's word stands until a position from after its time shows it wrong.
    pub fn eta(&self, track: Option<Track>) -> Option<Eta> {
        let hospital = self.state.destination().filter(|_| self.is_expected())?;
        let (chosen_at, is_change) = self.choice_of(hospital);
        let tracked = track.zip(self.recipient(hospital).ok()?.position);
        let said = self.crew_estimate().filter(|(at, due)| {
            let is_for_another = is_change && *at < chosen_at;
            !is_for_another && tracked.is_none_or(|(track, _)| track.at <= *due)
        });
        match (said, tracked) {
            (Some((at, due)), _) => Some(Eta::from_crew(at, due)),
            (None, Some((track, position))) => Some(track.eta(position)),
            (None, None) => {
                let set_off = self.content.log.progress.left_scene_at.map(|at| at.max(chosen_at));
                Some(Eta::from_scene(self.kilometres_from_scene(hospital)?, set_off))
            }
        }
    }

    fn kilometres_from_scene(&self, hospital: i64) -> Option<f64> {
        self.content.place.as_ref()?.kilometres_to(self.recipient(hospital).ok()?.position?)
    }

    /// When the crew gave it, and the time that it gave.
    fn crew_estimate(&self) -> Option<(Timestamp, Timestamp)> {
        let due = self.content.patient.findings.arrives_at?;
        Some((self.content.chart.history(Field::ArrivalMinutes).next()?.at, due))
    }

    /// When this hospital became the destination, and whether another had been before it.
    fn choice_of(&self, hospital: i64) -> (Timestamp, bool) {
        let words = self.content.log.words.iter().rev();
        let mut chosen_at = self.state.registered_at;
        for entry in words.filter(|entry| matches!(entry.fact.1, Word::Agreed | Word::Confirmed)) {
            if entry.fact.0 != hospital {
                return (chosen_at, true);
            }
            chosen_at = entry.at;
        }
        (chosen_at, false)
    }
}
