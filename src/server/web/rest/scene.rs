//! Where and when a new case's crew met the patient. Nothing wrong here may stop the patient.

use super::payloads::{NewCase, Warning};
use domain::place::{Fix, Position};
use domain::time::{DAY, Date, HOUR, MINUTE, SECOND, Timestamp};

/// How far ahead of ours the sender's clock may be.
const CLOCK_SLACK: i64 = MINUTE;

impl NewCase {
    pub fn position(&self) -> Option<Position> {
        Position::of(self.latitude, self.longitude)
    }

    pub fn fix(&self) -> Option<Fix> {
        let metres = self.accuracy_metres.filter(|metres| *metres >= 0.0)?;
        Some(Fix { accuracy_metres: metres.ceil() as i64, age_ms: 0 })
    }

    pub fn contact_ms(&self, now: Timestamp) -> Option<i64> {
        let ago = now - rfc3339(self.contact_at.as_deref()?)?;
        (-CLOCK_SLACK..=DAY).contains(&ago).then_some(ago.max(0))
    }

    /// `contact_at` is the time that the case was given.
    pub fn scene_warnings(&self, contact_at: Option<Timestamp>) -> Vec<Warning> {
        let is_kept = |sent: &str| {
            rfc3339(sent).zip(contact_at).is_some_and(|(sent, kept)| (sent - kept).abs() <= CLOCK_SLACK)
        };
        let contact = self
            .contact_at
            .as_deref()
            .filter(|sent| !is_kept(sent))
            .map(|_| ("contact_at", "過去24時間以内の日時（RFC 3339）ではないため、使いませんでした。"));
        let accuracy = self.accuracy_metres.and_then(|_| match (self.position(), self.fix()) {
            (None, _) => Some("位置がないため、使いませんでした。"),
            (_, None) => Some("負の数のため、使いませんでした。"),
            (_, Some(fix)) => fix.is_rough().then_some("誤差が大きいため、位置を病院の順位に使いません。"),
        });
        [self.doubt_of_position(), accuracy.map(|message| ("accuracy_metres", message)), contact]
            .into_iter()
            .flatten()
            .map(|(field, message)| Warning::new(field, message))
            .collect()
    }

    fn doubt_of_position(&self) -> Option<(&'static str, &'static str)> {
        let (latitude, longitude) = match (self.latitude, self.longitude) {
            (None, None) => return None,
            (Some(_), None) => return Some(("latitude", "longitude がないため、位置を使いませんでした。")),
            (None, Some(_)) => return Some(("longitude", "latitude がないため、位置を使いませんでした。")),
            (Some(latitude), Some(longitude)) => (latitude, longitude),
        };
        let (given, swapped) =
            (Position { latitude, longitude }, Position { latitude: longitude, longitude: latitude });
        let message = match (given.is_in_japan(), swapped.is_in_japan()) {
            (true, _) => return None,
            (_, true) => "latitude と longitude が逆のようです。位置を病院の順位に使いません。",
            _ => "latitude と longitude が日本の外を指しています。位置を病院の順位に使いません。",
        };
        Some(("latitude", message))
    }
}

/// To the second.
fn rfc3339(text: &str) -> Option<Timestamp> {
    let (date, rest) = text.split_once(['T', 't', ' '])?;
    let (time, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-'])?);
    let offset = match zone.split_at(1) {
        ("Z" | "z", "") => 0,
        ("+", offset) => duration(&format!("{offset}:00"))?,
        ("-", offset) => -duration(&format!("{offset}:00"))?,
        _ => return None,
    };
    // A date's midnight is Japan's.
    Some(Date::parse(date)?.midnight() + (9 * HOUR - offset + duration(time.split('.').next()?)?))
}

/// `09:05:07`
fn duration(text: &str) -> Option<i64> {
    let parts: Vec<u8> = text.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [hours @ 0..24, minutes @ 0..60, seconds @ 0..=60] = parts[..] else { return None };
    Some(i64::from(hours) * HOUR + i64::from(minutes) * MINUTE + i64::from(seconds) * SECOND)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_in_any_zone_and_never_without_one() {
        for text in ["2026-12-20T09:05:07+09:00", "2026-12-20T00:05:07.250Z", "2026-12-19T18:35:07-05:30"] {
            assert_eq!(rfc3339(text).unwrap().rfc3339(), "2026-12-20T09:05:07+09:00", "{text}");
        }
        for text in ["2026-12-20T09:05:07", "2026-12-20T24:00:00Z", "2026-02-30T09:05:07Z", "09:05", ""] {
            assert_eq!(rfc3339(text), None, "{text}");
        }
    }
}
