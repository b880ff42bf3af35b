//! Minutes away, from straight-line distance and observed speed. It knows no roads.

use crate::place::{Fix, Position};
use crate::time::{HOUR, MINUTE, SECOND, Timestamp};
use serde::{Deserialize, Serialize};

/// How much longer than the straight line the road is taken to be.
const DETOUR: f64 = 1.3;
const USUAL_KMH: f64 = 40.0;
/// A red light must not make it an hour, nor a jump in the position a moment.
const SLOWEST_KMH: f64 = 20.0;
const FASTEST_KMH: f64 = 80.0;
/// A leg this long counts as much as all the speed seen before it.
const SPEED_MEMORY: i64 = 2 * MINUTE;
const ROUGHEST_METRES: i64 = 300;
const OLDEST_FIX: i64 = MINUTE;
const STALE_AFTER: i64 = 90 * SECOND;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Scene,
    Position,
    Crew,
}

/// Whole numbers only, since formatting a float would add to the crew's download.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Eta {
    pub basis: Basis,
    pub travel_ms: i64,
    /// When `travel_ms` began to run down. `None` while the ambulance is at the scene.
    pub since: Option<Timestamp>,
    /// In a straight line. Zero for the crew's own estimate.
    pub metres: i64,
}

impl Eta {
    pub fn from_scene(kilometres: f64, left_at: Option<Timestamp>) -> Eta {
        Eta::at_speed(Basis::Scene, kilometres, USUAL_KMH, left_at)
    }

    pub fn from_crew(said_at: Timestamp, arrives_at: Timestamp) -> Eta {
        Eta { basis: Basis::Crew, travel_ms: arrives_at - said_at, since: Some(said_at), metres: 0 }
    }

    fn at_speed(basis: Basis, kilometres: f64, kmh: f64, since: Option<Timestamp>) -> Eta {
        let travel_ms = (kilometres * DETOUR / kmh * HOUR as f64) as i64;
        Eta { basis, travel_ms, since, metres: (kilometres * 1000.0) as i64 }
    }

    fn elapsed(&self, now: Timestamp) -> i64 {
        self.since.map_or(0, |since| (now - since).max(0))
    }

    /// Never under one: only the crew says that it has arrived.
    pub fn minutes(&self, now: Timestamp) -> i64 {
        ((self.travel_ms - self.elapsed(now) + MINUTE / 2) / MINUTE).max(1)
    }

    /// `約4分`
    pub fn label(&self, now: Timestamp) -> String {
        format!("約{}分", self.minutes(now))
    }

    /// What the minutes rest on.
    pub fn note(&self, now: Timestamp) -> String {
        let tenths = (self.metres + 50) / 100;
        let distance = format!("{}.{} km", tenths / 10, tenths % 10);
        match self.basis {
            Basis::Crew => "救急隊の見込み".into(),
            Basis::Scene => format!("現場からの目安・直線{distance}"),
            Basis::Position => {
                let age = self.elapsed(now);
                // In tens of seconds, so that the line does not flicker.
                let (count, unit) = if age < MINUTE {
                    (age / (10 * SECOND) * 10 + 10, "秒以内")
                } else {
                    (age / MINUTE, "分前")
                };
                format!("直線で残り{distance}・位置は{count}{unit}")
            }
        }
    }

    /// The position is old, or the time has run out with no newer word.
    pub fn is_stale(&self, now: Timestamp) -> bool {
        let good_for = if self.basis == Basis::Position { 0 } else { self.travel_ms };
        self.elapsed(now) > good_for + STALE_AFTER
    }
}

/// An ambulance's latest position and its speed so far. No trail is kept. A stored format.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Track {
    pub position: Position,
    pub at: Timestamp,
    kmh: f64,
}

impl Track {
    /// `None` for a fix that is rough, old, or no newer than the last.
    pub fn after(last: Option<Track>, position: Position, fix: Fix, now: Timestamp) -> Option<Track> {
        let is_good = position.is_in_japan()
            && (0..=ROUGHEST_METRES).contains(&fix.accuracy_metres)
            && (0..=OLDEST_FIX).contains(&fix.age_ms);
        let at = is_good.then(|| now - fix.age_ms)?;
        let Some(last) = last else { return Some(Track { position, at, kmh: USUAL_KMH }) };
        // The same fix sent twice differs by the network's delay.
        let leg = Some(at - last.at).filter(|leg| *leg >= SECOND)? as f64;
        let seen = (last.position.kilometres_to(position) * HOUR as f64 / leg).min(1.5 * FASTEST_KMH);
        let kmh = last.kmh + (seen - last.kmh) * leg / (leg + SPEED_MEMORY as f64);
        Some(Track { position, at, kmh: kmh.clamp(SLOWEST_KMH, FASTEST_KMH) })
    }

    pub fn is_fresh(&self, now: Timestamp) -> bool {
        now - self.at <= STALE_AFTER
    }

    pub fn eta(&self, hospital: Position) -> Eta {
        Eta::at_speed(Basis::Position, self.position.kilometres_to(hospital), self.kmh, Some(self.at))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Timestamp = Timestamp(1_000 * HOUR);
    const GOOD: Fix = Fix { accuracy_metres: 10, age_ms: 0 };

    /// This far south of the hospital.
    fn south(kilometres: f64) -> Position {
        Position { latitude: 38.0 - kilometres / 111.2, longitude: 140.0 }
    }

    /// After ten minutes of fixes, ending 10 km out.
    fn driven_at(kmh: f64) -> Eta {
        let track = (0..=60).fold(None, |last, leg: i64| {
            let position = south(10.0 + kmh * (60 - leg) as f64 / 360.0);
            Track::after(last, position, GOOD, START + leg * 10 * SECOND)
        });
        track.unwrap().eta(south(0.0))
    }

    #[test]
    fn the_estimate_from_the_scene_runs_down_only_after_leaving() {
        let waiting = Eta::from_scene(5.0, None);
        assert_eq!(waiting.label(START + HOUR), "約10分");
        assert_eq!(waiting.note(START), "現場からの目安・直線5.0 km");
        assert!(!waiting.is_stale(START + HOUR));
        let left = Eta::from_scene(5.0, Some(START));
        assert_eq!((left.minutes(START + 4 * MINUTE), left.is_stale(START + 4 * MINUTE)), (6, false));
        assert_eq!((left.minutes(START + HOUR), left.is_stale(START + HOUR)), (1, true));
    }

    #[test]
    fn observed_speed_counts_within_bounds() {
        let minutes = [0.0, 30.0, 60.0, 900.0].map(|kmh| driven_at(kmh).minutes(START + 10 * MINUTE));
        assert_eq!(minutes, [39, 26, 13, 10]);
    }

    #[test]
    fn a_position_says_its_age_and_goes_stale() {
        let eta = Track::after(None, south(2.0), GOOD, START).unwrap().eta(south(0.0));
        assert_eq!(eta.note(START + 25 * SECOND), "直線で残り2.0 km・位置は30秒以内");
        assert_eq!(eta.note(START + 3 * MINUTE), "直線で残り2.0 km・位置は3分前");
        assert_eq!((eta.is_stale(START + MINUTE), eta.is_stale(START + 2 * MINUTE)), (false, true));
    }

    #[test]
    fn rough_old_and_out_of_order_fixes_are_refused() {
        let last = Track::after(None, south(2.0), GOOD, START);
        let is_taken = |position, accuracy_metres, age_ms, later: i64| {
            Track::after(last, position, Fix { accuracy_metres, age_ms }, START + later).is_some()
        };
        assert!(is_taken(south(1.0), 300, MINUTE, 2 * MINUTE));
        assert!(!is_taken(south(1.0), 301, 0, 2 * MINUTE));
        assert!(!is_taken(south(1.0), 10, MINUTE + 1, 2 * MINUTE));
        assert!(!is_taken(south(1.0), 10, i64::MIN, 2 * MINUTE));
        assert!(!is_taken(south(1.0), 10, 20 * SECOND, 10 * SECOND));
        assert!(!is_taken(south(f64::NAN), 10, 0, 2 * MINUTE));
    }
}
