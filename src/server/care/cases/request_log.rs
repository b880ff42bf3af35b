//! 応需記録: every request to one hospital on one day.

use super::store;
use crate::api::Result;
use crate::server::auth::Staff;
use crate::server::platform::db::query_scalar;
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use domain::case::{CaseNumber, LoggedRequest};
use domain::time::{DAY, Date};

pub struct RequestLog {
    /// Oldest first.
    pub requests: Vec<LoggedRequest>,
    pub unreadable: Vec<CaseNumber>,
}

pub async fn request_log(app: &App, staff: &Staff, day: Date) -> Result<RequestLog> {
    let hospital = staff.hospital();
    let subject = format!("hospital:{hospital} {}-{:02}-{:02}", day.year, day.month, day.day);
    reads::record(app, staff.who(), Action::OpenRequestLog, subject).await?;
    let mut db = app.db.read().await?;
    let sql =
        "SELECT case_id FROM recipients WHERE hospital_id = $1 AND notified_at >= $2 AND notified_at < $3";
    let of_day = query_scalar(sql).bind(hospital).bind(day.midnight()).bind(day.midnight() + DAY);
    let numbers: Vec<CaseNumber> = of_day.fetch_all(&mut *db).await?;
    let listed = store::load_readable(app, &mut db, &numbers).await?;
    let mut requests: Vec<_> =
        listed.cases.iter().filter_map(|stored| stored.case.logged_request(hospital)).collect();
    requests.sort_by_key(|request| (request.at, request.number));
    Ok(RequestLog { requests, unreadable: listed.unreadable.iter().map(|case| case.number).collect() })
}
