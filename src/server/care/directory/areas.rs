//! Which areas a case can go to.

use crate::api::Result;
use crate::api::payloads::crew::AreaChoice;
use crate::server::auth::Crew;
use crate::server::platform::db::{Connection, query_as, query_scalar};

/// The areas of the crew's region that have a hospital to notify, with the hospitals left out.
pub async fn offered_to(db: &mut Connection, crew: &Crew) -> Result<Vec<AreaChoice>> {
    let rows: Vec<(i64, String, i64)> = query_as(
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

pub async fn of_region(db: &mut Connection, region: i64) -> Result<Vec<i64>> {
    Ok(query_scalar("SELECT id FROM areas WHERE region_id = $1").bind(region).fetch_all(db).await?)
}

pub async fn neighbours(db: &mut Connection, area: i64) -> Result<Vec<i64>> {
    let sql = "SELECT neighbour_id FROM neighbours WHERE area_id = $1 AND retired_at IS NULL";
    Ok(query_scalar(sql).bind(area).fetch_all(db).await?)
}
