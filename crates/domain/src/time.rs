//! Instants and calendar dates. Everything shown is Japan Standard Time, which has no summer time.

use crate::number;
use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};
use std::ops::{Add, Sub};

// Durations are plain milliseconds.
pub const SECOND: i64 = 1000;
pub const MINUTE: i64 = 60 * SECOND;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;

const JST_OFFSET: i64 = 9 * HOUR;

/// Milliseconds since the Unix epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub i64);

impl Timestamp {
    pub fn date(self) -> Date {
        let days = i32::try_from((self.0 + JST_OFFSET).div_euclid(DAY)).ok();
        let date = days.and_then(NaiveDate::from_epoch_days).unwrap_or_default();
        Date { year: date.year(), month: date.month(), day: date.day() }
    }

    /// `09:05`
    pub fn clock(self) -> String {
        let in_day = (self.0 + JST_OFFSET).rem_euclid(DAY);
        format!("{:02}:{:02}", in_day / HOUR, in_day % HOUR / MINUTE)
    }

    /// `12/20 09:05`
    pub fn day_and_clock(self) -> String {
        let date = self.date();
        format!("{}/{} {}", date.month, date.day, self.clock())
    }

    /// `2026-12-20 09:05:07`
    pub fn in_full(self) -> String {
        let Date { year, month, day } = self.date();
        format!("{year}-{month:02}-{day:02} {}:{:02}", self.clock(), self.0.rem_euclid(MINUTE) / SECOND)
    }

    pub fn rfc3339(self) -> String {
        format!("{}+09:00", self.in_full().replace(' ', "T"))
    }

    /// `2026-12-20T09:05`, as a date-and-time field sends it. Any seconds are dropped.
    pub fn parse(text: &str) -> Option<Timestamp> {
        let (date, time) = text.trim().trim_end_matches("+09:00").split_once(['T', ' '])?;
        let with_seconds = time
            .rsplit_once(':')
            .filter(|(rest, seconds)| rest.contains(':') && seconds.parse::<u8>().is_ok());
        Some(Date::parse(date)?.midnight() + time_of_day(with_seconds.map_or(time, |(rest, _)| rest))?)
    }

    /// `3分前`
    pub fn ago(self, now: Timestamp) -> String {
        match now - self {
            ..MINUTE => "たった今".into(),
            elapsed @ MINUTE..HOUR => format!("{}分前", elapsed / MINUTE),
            elapsed => format!("{}時間{}分前", elapsed / HOUR, elapsed % HOUR / MINUTE),
        }
    }
}

/// `930`, `0930` or `9:30`, as the time since midnight.
pub fn time_of_day(text: &str) -> Option<i64> {
    let text = number::narrow(text);
    let (hour, minute) =
        text.split_once(':').or_else(|| text.split_at_checked(text.len().checked_sub(2)?))?;
    let (hour, minute) = (number::whole(hour)?, number::whole(minute).filter(|_| minute.len() == 2)?);
    (hour < 24 && minute < 60).then(|| i64::from(hour) * HOUR + i64::from(minute) * MINUTE)
}

impl Add<i64> for Timestamp {
    type Output = Timestamp;
    fn add(self, duration: i64) -> Timestamp {
        Timestamp(self.0.saturating_add(duration))
    }
}

impl Sub<i64> for Timestamp {
    type Output = Timestamp;
    fn sub(self, duration: i64) -> Timestamp {
        Timestamp(self.0.saturating_sub(duration))
    }
}

impl Sub for Timestamp {
    type Output = i64;
    fn sub(self, earlier: Timestamp) -> i64 {
        self.0.saturating_sub(earlier.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Date {
    pub year: i32,
    pub month: u32,
    pub day: u32,
}

impl Date {
    /// `None` when the calendar has no such day.
    pub fn new(year: i32, month: u32, day: u32) -> Option<Date> {
        NaiveDate::from_ymd_opt(year, month, day).map(|_| Date { year, month, day })
    }

    /// `2026-04-01`
    pub fn parse(text: &str) -> Option<Date> {
        let mut parts = text.splitn(3, ['-', '/']).map(number::whole);
        Date::new(parts.next()??.try_into().ok()?, parts.next()??, parts.next()??)
    }

    /// From 0 for Monday.
    pub fn weekday(self) -> usize {
        // The epoch was a Thursday.
        ((self.midnight().0 + JST_OFFSET).div_euclid(DAY) + 3).rem_euclid(7) as usize
    }

    pub fn midnight(self) -> Timestamp {
        let date = NaiveDate::from_ymd_opt(self.year, self.month, self.day).unwrap_or_default();
        Timestamp(i64::from(date.to_epoch_days()) * DAY - JST_OFFSET)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn the_day_turns_at_midnight_in_japan() {
        let new_year = Timestamp(1_798_729_200_000); // 2026-12-31T15:00:00Z
        assert_eq!(new_year.day_and_clock(), "1/1 00:00");
        assert_eq!((new_year - 1).day_and_clock(), "12/31 23:59");
    }

    #[test]
    fn age_of_an_event_is_never_negative() {
        let at = Timestamp(0);
        assert_eq!(at.ago(at - HOUR), "たった今");
        assert_eq!(at.ago(at + 59 * MINUTE), "59分前");
        assert_eq!(at.ago(at + 61 * MINUTE), "1時間1分前");
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn an_instant_lies_within_its_date(ms in -4_000_000_000_000i64..4_000_000_000_000) {
            let into_day = Timestamp(ms) - Timestamp(ms).date().midnight();
            prop_assert!((0..DAY).contains(&into_day));
        }
    }
}
