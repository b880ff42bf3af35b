//! What an ambulance's QR code opens: its crew, its hospitals and its region's rules.

use super::directory::{areas, phones};
use super::rules::{protocols, standards};
use crate::api::Result;
use crate::api::payloads::crew::{Ambulance, AreaChoice, CrewName, Hotline};
use crate::server::auth::Crew;
use crate::server::platform::db::{Connection, query, query_as, rows_in};
use crate::server::records::App;
use domain::phone;
use domain::rules::urgency::{self, Stage};

pub async fn describe(app: &App, crew: &Crew, format: Option<u32>) -> Result<Ambulance> {
    let mut db = app.db.read().await?;
    let (name, department, vehicle) = query_as("SELECT name, department, vehicle FROM crews WHERE id = $1")
        .bind(crew.id())
        .fetch_one(&mut *db)
        .await?;
    let mut edition =
        protocols::edition(app, &mut db, crew.region(), Stage::Field, None).await?.for_screens();
    if format < Some(urgency::FORMAT) {
        edition.protocol = edition.protocol.in_first_format();
    }
    Ok(Ambulance {
        crew: CrewName { id: crew.id(), name, department, vehicle },
        region_id: crew.region(),
        masked_phone: phones::own_phone(&mut db, crew).await?.map(|number| phone::masked(&number)),
        areas: areas_with_hotlines(&mut db, crew).await?,
        protocol: edition,
        categories: standards::categories(app, &mut db, crew.region()).await?,
        has_incident: has_open_incident(&mut db, crew).await?,
        photo_window_ms: app.settings.photo_window(),
        now: app.now(),
    })
}

pub async fn areas_with_hotlines(db: &mut Connection, crew: &Crew) -> Result<Vec<AreaChoice>> {
    let mut areas = areas::offered_to(db, crew).await?;
    let ids: Vec<_> = areas.iter().map(|area| area.id).collect();
    let sql = "SELECT area_id, id, name, hotline FROM hospitals
               WHERE area_id IN (?) AND retired_at IS NULL ORDER BY id";
    for (area_id, id, name, phone) in rows_in::<(i64, _, _, _)>(db, sql, &[], &ids).await? {
        if let Some(area) = areas.iter_mut().find(|area| area.id == area_id) {
            area.hospitals.push(Hotline { id, name, phone });
        }
    }
    Ok(areas)
}

async fn has_open_incident(db: &mut Connection, crew: &Crew) -> Result<bool> {
    let open = query("SELECT id FROM incidents WHERE region_id = $1 AND closed_at IS NULL LIMIT 1");
    Ok(open.bind(crew.region()).fetch_optional(db).await?.is_some())
}
