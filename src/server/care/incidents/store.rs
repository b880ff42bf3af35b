//! The SQL for incidents.

use super::Party;
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{Connection, query, query_as, query_scalar, row};
use crate::server::platform::keys::Sealed;
use crate::server::records::{App, Change, Write};
use domain::incident::Incident;
use domain::time::{DAY, HOUR, Timestamp};

/// A closed incident stays on screens this long, so that everyone sees that it is over.
const SHOWN_AFTER_CLOSING: i64 = 6 * HOUR;

pub struct Stored {
    pub(super) id: i64,
    pub(super) region: i64,
    pub(super) version: i64,
    pub(super) incident: Incident,
}

impl Stored {
    pub fn region(&self) -> i64 {
        self.region
    }

    pub fn hospitals(&self) -> impl Iterator<Item = i64> {
        self.incident.hospitals.iter().map(|hospital| hospital.id)
    }
}

pub async fn load(app: &App, db: &mut Connection, id: i64) -> Result<Stored> {
    Ok(load_unless_damaged(app, db, id).await?.ok_or(ErrorCode::Unavailable)?)
}

pub async fn load_unless_damaged(app: &App, db: &mut Connection, id: i64) -> Result<Option<Stored>> {
    let found = query_as("SELECT region_id, version, sealed_content FROM incidents WHERE id = $1").bind(id);
    let (region, version, sealed): (i64, i64, Vec<u8>) =
        found.fetch_optional(db).await?.ok_or(ErrorCode::NotFound)?;
    let incident = app.keys.open_unless_damaged(Sealed::INCIDENT, &sealed)?;
    Ok(incident.map(|incident| Stored { id, region, version, incident }))
}

pub async fn lock(write: &mut Write, id: i64) -> Result<Stored> {
    query("UPDATE incidents SET version = version + 1 WHERE id = $1").bind(id).execute(write.db()).await?;
    load(&write.app.clone(), write.db(), id).await
}

pub async fn current(db: &mut Connection, party: &Party, now: Timestamp) -> Result<Vec<i64>> {
    let in_region = "SELECT id FROM incidents WHERE region_id = $1 AND (closed_at IS NULL OR closed_at > $2)
                     ORDER BY id DESC";
    let sent_to = "SELECT i.id FROM incident_hospitals h JOIN incidents i ON i.id = h.incident_id
                   WHERE h.hospital_id = $1 AND (i.closed_at IS NULL OR i.closed_at > $2) ORDER BY i.id DESC";
    let (sql, key) = match party {
        Party::Commander(commander) => return Ok(vec![commander.incident()]),
        Party::Dispatcher(dispatcher) => (in_region, dispatcher.region()),
        Party::Phone(crew, _) => (in_region, crew.region()),
        Party::Hospital(staff) => (sent_to, staff.hospital()),
    };
    Ok(query_scalar(sql).bind(key).bind(now - SHOWN_AFTER_CLOSING).fetch_all(db).await?)
}

pub async fn of_region(db: &mut Connection, region: i64) -> Result<Vec<i64>> {
    let sql = "SELECT id FROM incidents WHERE region_id = $1 ORDER BY id DESC LIMIT 200";
    Ok(query_scalar(sql).bind(region).fetch_all(db).await?)
}

row! {
    pub struct HospitalColumns {
        pub id: i64,
        pub name: String,
        pub area: String,
        pub hotline: Option<String>,
        pub tier: Option<String>,
        pub latitude: Option<f64>,
        pub longitude: Option<f64>,
    }
}

pub async fn reachable(db: &mut Connection, region: i64) -> Result<Vec<HospitalColumns>> {
    Ok(query_as(
        "SELECT h.*, a.name AS area FROM hospitals h JOIN areas a ON a.id = h.area_id
         WHERE h.retired_at IS NULL AND (a.region_id = $1 OR a.id IN (
             SELECT n.neighbour_id FROM neighbours n JOIN areas own ON own.id = n.area_id
             WHERE own.region_id = $1 AND n.retired_at IS NULL))
         ORDER BY a.id, h.id",
    )
    .bind(region)
    .fetch_all(db)
    .await?)
}

/// The id, and false if this command had already opened it.
pub async fn insert(
    write: &mut Write,
    region: i64,
    command: &str,
    incident: &Incident,
) -> Result<(i64, bool)> {
    let inserted: Option<i64> = query_scalar(
        "INSERT INTO incidents (region_id, command, version, sealed_content) VALUES ($1, $2, 1, $3)
         ON CONFLICT DO NOTHING RETURNING id",
    )
    .bind(region)
    .bind(command)
    .bind(write.app.keys.seal_json(Sealed::INCIDENT, incident)?)
    .fetch_optional(write.db())
    .await?;
    let Some(id) = inserted else {
        let earlier = query_scalar("SELECT id FROM incidents WHERE command = $1").bind(command);
        return Ok((earlier.fetch_one(write.db()).await?, false));
    };
    for hospital in &incident.hospitals {
        let sql = "INSERT INTO incident_hospitals (incident_id, hospital_id) VALUES ($1, $2)";
        query(sql).bind(id).bind(hospital.id).execute(write.db()).await?;
    }
    Ok((id, true))
}

/// False when the command was carried out before.
pub async fn remember_command(write: &mut Write, id: i64, command: &str) -> Result<bool> {
    let sql = "INSERT INTO incident_commands (incident_id, command) VALUES ($1, $2) ON CONFLICT DO NOTHING";
    Ok(query(sql).bind(id).bind(command).execute(write.db()).await?.rows_affected() == 1)
}

pub async fn save(write: &mut Write, stored: &Stored) -> Result<()> {
    query("UPDATE incidents SET closed_at = $1, sealed_content = $2 WHERE id = $3")
        .bind(stored.incident.closed_at)
        .bind(write.app.keys.seal_json(Sealed::INCIDENT, &stored.incident)?)
        .bind(stored.id)
        .execute(write.db())
        .await?;
    Ok(())
}

pub async fn set_link(write: &mut Write, id: i64, hash: Option<String>) -> Result<()> {
    query("UPDATE incidents SET link_hash = $1 WHERE id = $2")
        .bind(hash)
        .bind(id)
        .execute(write.db())
        .await?;
    Ok(())
}

/// After the region's retention period, counted from the closing.
pub async fn erase_expired(app: &App) -> Result<()> {
    let sql = "DELETE FROM incidents
               WHERE closed_at <= $1 - $2 * (SELECT retention_days FROM regions WHERE id = region_id)";
    query(sql).bind(app.now()).bind(DAY).execute(app.db.writer()).await?;
    close_damaged(app).await
}

/// Nobody else can close one, and it would never be erased.
async fn close_damaged(app: &App) -> Result<()> {
    let open = query_as("SELECT id, sealed_content FROM incidents WHERE closed_at IS NULL");
    let open: Vec<(i64, Vec<u8>)> = open.fetch_all(app.db.pool()).await?;
    for (id, _) in open.into_iter().filter(|(_, sealed)| app.keys.is_damaged(Sealed::INCIDENT, sealed)) {
        tracing::error!("incident {id} is damaged, so it is closed");
        let mut write = Write::begin(app).await?;
        let close = query("UPDATE incidents SET closed_at = $1 WHERE id = $2");
        close.bind(write.now).bind(id).execute(write.db()).await?;
        // It cannot be delivered, so every screen takes a new snapshot.
        write.publish(Change::Incident(id));
        write.commit().await?;
    }
    Ok(())
}
