//! The numbers that SMS go to.

use crate::api::Result;
use crate::server::auth::Crew;
use crate::server::platform::db::{Connection, query_scalar};

/// The first number registered for the crew.
pub async fn own_phone(db: &mut Connection, crew: &Crew) -> Result<Option<String>> {
    let sql = "SELECT number FROM crew_phones WHERE crew_id = $1 AND retired_at IS NULL ORDER BY id LIMIT 1";
    Ok(query_scalar(sql).bind(crew.id()).fetch_optional(db).await?)
}

/// Any crew's number in the region will do, since crews borrow phones.
pub async fn is_crew_phone(db: &mut Connection, crew: &Crew, number: &str) -> Result<bool> {
    let matches: i64 = query_scalar(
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
    Ok(query_scalar(sql).bind(hospital).fetch_all(db).await?)
}
