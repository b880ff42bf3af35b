//! Words that the list, the case and its printout share.

use crate::api::payloads::hospital::CaseRow;
use crate::screens::patient::standing_text;
use domain::case::Standing;
use domain::code::Code;
use domain::time::{HOUR, MINUTE, SECOND, Timestamp};

/// Where this hospital stands.
pub fn standing_of(row: &CaseRow) -> String {
    match row.standing {
        _ if row.consulting_since.is_some() => "医師に確認中".into(),
        Some(Standing::Agreed) => "電話で合意済み・未確定".into(),
        Some(standing) => standing_text(standing, row.reason),
        None => "受入可否未回答".into(),
    }
}

/// Where the case stands.
pub fn status_text(row: &CaseRow, hospital: &str) -> String {
    let status = row.ending.map_or(row.status.label(), Code::label);
    match row.agreed_with_us {
        _ if row.ours => format!("{status}：{hospital}"),
        Some(true) => format!("{status}（自院と電話で合意。受入確定を押してください）"),
        Some(false) => format!("{status}（他院と電話で合意済み）"),
        None => status.into(),
    }
}

/// `42秒`, and not `0:42`, which would read as a time of day.
pub fn elapsed(since: Timestamp, now: Timestamp) -> String {
    match (now - since).max(0) {
        time @ ..MINUTE => format!("{}秒", time / SECOND),
        time @ MINUTE..HOUR => format!("{}分", time / MINUTE),
        time => format!("{}時間{}分", time / HOUR, time % HOUR / MINUTE),
    }
}
