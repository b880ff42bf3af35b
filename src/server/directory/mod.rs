//! Regions, areas, hospitals, crews and their phone numbers.

use super::App;
use super::auth::Crew;
use super::db::{Connection, rows_in};
use super::rules::{protocols, standards};
use crate::api::Result;
use crate::api::crew::{Ambulance, AreaChoice, CrewName, Hotline};
use crate::domain::phone;
use crate::domain::urgency::Stage;

pub async fn ambulance(app: &App, crew: &Crew) -> Result<Ambulance> {
    let mut db = app.db.read().await?;
    let (name, department, vehicle) =
        sqlx::query_as("SELECT name, department, vehicle FROM crews WHERE id = $1")
            .bind(crew.id())
            .fetch_one(&mut *db)
            .await?;
    Ok(Ambulance {
        crew: CrewName { id: crew.id(), name, department, vehicle },
        region_id: crew.region(),
        masked_phone: own_phone(&mut db, crew).await?.map(|number| phone::masked(&number)),
        areas: areas_with_hotlines(&mut db, crew).await?,
        protocol: protocols::edition(app, &mut db, crew.region(), Stage::Field, None).await?.for_screens(),
        categories: standards::categories(app, &mut db, crew.region()).await?,
        has_incident: has_open_incident(&mut db, crew).await?,
        photo_window_ms: app.settings.photo_window(),
        now: app.now(),
    })
}

/// The areas of the crew's region that have a hospital to notify, with the hospitals left out.
pub async fn areas(db: &mut Connection, crew: &Crew) -> Result<Vec<AreaChoice>> {
    let rows: Vec<(i64, String, i64)> = sqlx::query_as(
        "SELECT a.id, a.name, r.own_area_by_default FROM regions r JOIN areas a ON a.region_id = r.id
         WHERE r.id = $1 AND a.retired_at IS NULL
           AND EXISTS (SELECT 1 FROM hospitals h WHERE h.area_id = a.id AND h.retired_at IS NULL)
         ORDER BY a.id",
    )
    .bind(crew.region())
    .fetch_all(db)
    .await?;
    let own_area_offered = rows.iter().any(|(id, ..)| *id == crew.area());
    let choice = |(id, name, own_area_only)| {
        let ticked = own_area_only == 0 || id == crew.area() || !own_area_offered;
        AreaChoice { id, name, ticked, hospitals: Vec::new() }
    };
    Ok(rows.into_iter().map(choice).collect())
}

async fn areas_with_hotlines(db: &mut Connection, crew: &Crew) -> Result<Vec<AreaChoice>> {
    let mut areas = areas(db, crew).await?;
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

/// The first number registered for the crew.
pub async fn own_phone(db: &mut Connection, crew: &Crew) -> Result<Option<String>> {
    let sql = "SELECT number FROM crew_phones WHERE crew_id = $1 AND retired_at IS NULL ORDER BY id LIMIT 1";
    Ok(sqlx::query_scalar(sql).bind(crew.id()).fetch_optional(db).await?)
}

/// Any crew's number in the region will do, since crews borrow phones.
pub async fn is_crew_phone(db: &mut Connection, crew: &Crew, number: &str) -> Result<bool> {
    let matches: i64 = sqlx::query_scalar(
        "SELECT COUNT(*) FROM crew_phones p JOIN crews c ON c.id = p.crew_id JOIN areas a ON a.id = c.area_id
         WHERE p.number = $1 AND a.region_id = $2 AND p.retired_at IS NULL AND c.retired_at IS NULL",
    )
    .bind(number)
    .bind(crew.region())
    .fetch_one(db)
    .await?;
    Ok(matches > 0)
}

pub async fn hospital_phones(db: &mut Connection, hospital: i64) -> Result<Vec<String>> {
    let sql = "SELECT p.number FROM hospital_phones p JOIN hospitals h ON h.id = p.hospital_id
               WHERE h.id = $1 AND p.retired_at IS NULL AND h.retired_at IS NULL ORDER BY p.id";
    Ok(sqlx::query_scalar(sql).bind(hospital).fetch_all(db).await?)
}

pub async fn sms_omits_complaint(db: &mut Connection, region: i64) -> Result<bool> {
    let sql = "SELECT sms_omits_complaint FROM regions WHERE id = $1";
    Ok(sqlx::query_scalar::<_, i64>(sql).bind(region).fetch_one(db).await? != 0)
}

async fn has_open_incident(db: &mut Connection, crew: &Crew) -> Result<bool> {
    let open = sqlx::query("SELECT id FROM incidents WHERE region_id = $1 AND closed_at IS NULL LIMIT 1");
    Ok(open.bind(crew.region()).fetch_optional(db).await?.is_some())
}
