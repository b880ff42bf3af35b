//! Pauses, and what ordinary use shows of how busy each hospital is. Counts only; no patient content.

use super::rules::standards;
use super::tonight;
use crate::api::payloads::availability::Availability;
use crate::api::{ErrorCode, Result};
use crate::server::auth::{Crew, Dispatcher, Staff};
use crate::server::platform::db::{Connection, query, query_as, row, rows_in};
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write};
use domain::case::{Ending, Reason};
use domain::rules::availability::{LONGEST_PAUSE, Load, Pause};
use domain::rules::urgency::Level;
use domain::time::{HOUR, MINUTE, Timestamp};

const RECENT: i64 = 3 * HOUR;
/// A case older than this is taken to have arrived, whatever its crew recorded.
const LONGEST_TRANSPORT: i64 = 6 * HOUR;

pub async fn for_staff(app: &App, staff: &Staff) -> Result<Availability> {
    of_region(app, staff.who().region.unwrap_or(0)).await
}

pub async fn for_crew(app: &App, crew: &Crew) -> Result<Availability> {
    of_region(app, crew.region()).await
}

pub async fn for_dispatcher(app: &App, dispatcher: &Dispatcher) -> Result<Availability> {
    of_region(app, dispatcher.region()).await
}

/// For delivery to streams that have already been let in.
pub async fn of_region(app: &App, region: i64) -> Result<Availability> {
    let mut db = app.db.read().await?;
    let hospitals: Vec<(i64, String, String)> = query_as(
        "SELECT h.id, h.name, a.name FROM hospitals h JOIN areas a ON a.id = h.area_id
         WHERE a.region_id = $1 AND h.retired_at IS NULL ORDER BY a.id, h.id",
    )
    .bind(region)
    .fetch_all(&mut *db)
    .await?;
    let mut loads =
        loads(&mut db, &hospitals.iter().map(|(id, ..)| *id).collect::<Vec<_>>(), app.now()).await?;
    for (load, (id, name, area)) in loads.iter_mut().zip(hospitals) {
        (load.name, load.area, load.has_screen) = (name, area, app.hub.has_screen(id));
    }
    Ok(Availability {
        at: app.now(),
        categories: standards::categories(app, &mut db, region).await?,
        hospitals: loads,
    })
}

row! {
    struct Inbound {
        hospital_id: i64,
        urgency: Option<Level>,
        arrived_at: Option<Timestamp>,
        ending: Option<Ending>,
        ended_at: Option<Timestamp>,
    }
}

/// One for each of `hospitals`, in order, with no names yet.
pub(super) async fn loads(db: &mut Connection, hospitals: &[i64], now: Timestamp) -> Result<Vec<Load>> {
    let sql = "SELECT hospital_id, category, reason, started_at, ends_at FROM pauses
               WHERE ends_at > $1 AND hospital_id IN (?)";
    let pauses: Vec<(i64, String, Reason, Timestamp, Timestamp)> =
        rows_in(db, sql, &[now.0], hospitals).await?;
    let sql = "SELECT COALESCE(holder_id, agreed_id) AS hospital_id, urgency, arrived_at, ending, ended_at FROM cases
               WHERE COALESCE(holder_id, agreed_id) IN (?) AND registered_at > $1";
    let inbound: Vec<Inbound> = rows_in(db, sql, &[(now - LONGEST_TRANSPORT).0], hospitals).await?;
    let sql = "SELECT hospital_id, answered_at, reason FROM recipients
               WHERE hospital_id IN (?) AND notified_at > $1 AND answer = 'unable' ORDER BY answered_at DESC";
    let refusals: Vec<(i64, Timestamp, Option<Reason>)> =
        rows_in(db, sql, &[(now - RECENT).0], hospitals).await?;
    let said = tonight::current(db, hospitals, now).await?;

    let load = |&id: &i64| {
        let inbound = || inbound.iter().filter(|case| case.hospital_id == id);
        let arrived_at = |case: &Inbound| {
            case.arrived_at.or(case.ended_at.filter(|_| case.ending == Some(Ending::HandedOver)))
        };
        let pauses = pauses.iter().filter(|pause| pause.0 == id).cloned();
        Load {
            id,
            pauses: pauses
                .map(|(_, category, reason, started_at, ends_at)| Pause {
                    category,
                    reason,
                    started_at,
                    ends_at,
                })
                .collect(),
            tonight: said.iter().find(|(hospital, _)| *hospital == id).map(|(_, said)| said.clone()),
            on_the_way: inbound().filter(|case| case.arrived_at.is_none() && case.ending.is_none()).count(),
            arrivals: inbound()
                .filter(|case| arrived_at(case).is_some_and(|at| now - at < RECENT))
                .map(|case| case.urgency.map(Level::colour))
                .collect(),
            refusals: refusals
                .iter()
                .filter(|refusal| refusal.0 == id)
                .map(|(_, at, reason)| (*at, *reason))
                .collect(),
            ..Load::default()
        }
    };
    Ok(hospitals.iter().map(load).collect())
}

pub(super) async fn save_pause(
    write: &mut Write,
    staff: &Staff,
    category: &str,
    reason: Reason,
    minutes: u32,
) -> Result<()> {
    let lasts = i64::from(minutes) * MINUTE;
    if lasts > LONGEST_PAUSE {
        return Err(ErrorCode::Invalid.saying("受入停止は24時間までです。"));
    }
    let region = staff.who().region.unwrap_or(0);
    let known = standards::categories(&write.app.clone(), write.db(), region).await?;
    if lasts > 0 && !category.is_empty() && !known.iter().any(|name| name == category) {
        return Err(ErrorCode::Invalid.saying("この分類は実施基準にありません。"));
    }
    query(
        "INSERT INTO pauses (hospital_id, category, reason, started_at, ends_at) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (hospital_id, category) DO UPDATE SET reason = $3, started_at = $4, ends_at = $5",
    )
    .bind(staff.hospital())
    .bind(category)
    .bind(reason)
    .bind(write.now)
    .bind(write.now + lasts)
    .execute(write.db())
    .await?;
    write.audit(staff.who(), Action::Pause, format!("{category:.100} {minutes}分").trim_start());
    write.publish(Change::Pauses(region));
    Ok(())
}
