//! A hospital's own users: whose phones a case can reach, and which cases each wants.

use super::rules::standards;
use crate::api::{ErrorCode, Result};
use crate::server::auth::{Staff, sessions};
use crate::server::platform::db::{Connection, query, query_as, query_scalar, row};
use crate::server::records::audit::Action;
use crate::server::records::{App, Write};
use domain::rules::routing::Route;

const MOST_ROUTES: usize = 200;

row! {
    pub struct Colleague {
        pub id: i64,
        pub name: String,
        pub has_push: bool,
        /// These two leave out the device that is asking.
        pub has_push_elsewhere: bool,
        pub has_phone_elsewhere: bool,
    }
}

pub async fn colleagues(app: &App, staff: &Staff) -> Result<Vec<Colleague>> {
    let (mut db, now) = (app.db.read().await?, app.now());
    Ok(query_as(
        "SELECT u.id, u.name,
           CAST(CASE WHEN EXISTS (SELECT 1 FROM push_subscriptions p WHERE p.user_id = u.id)
                THEN 1 ELSE 0 END AS BIGINT) AS has_push,
           CAST(CASE WHEN EXISTS (SELECT 1 FROM push_subscriptions p WHERE p.user_id = u.id AND p.session_id <> $2)
                THEN 1 ELSE 0 END AS BIGINT) AS has_push_elsewhere,
           CAST(CASE WHEN EXISTS (SELECT 1 FROM sessions s WHERE s.user_id = u.id AND s.id <> $2
                                  AND s.seen_at > $3 AND s.created_at > $4
                                  AND (s.device LIKE 'iPhone%' OR s.device LIKE 'Android%'))
                THEN 1 ELSE 0 END AS BIGINT) AS has_phone_elsewhere
         FROM users u WHERE u.hospital_id = $1 AND u.retired_at IS NULL ORDER BY u.id",
    )
    .bind(staff.hospital())
    .bind(staff.user().session())
    .bind(now - sessions::IDLE_LIMIT)
    .bind(now - sessions::LONGEST)
    .fetch_all(&mut *db)
    .await?)
}

pub(super) async fn require_colleague(db: &mut Connection, staff: &Staff, user: i64) -> Result<()> {
    let sql = "SELECT id FROM users WHERE id = $1 AND hospital_id = $2 AND retired_at IS NULL";
    let found = query_scalar::<i64>(sql).bind(user).bind(staff.hospital()).fetch_optional(db).await?;
    found.map(drop).ok_or_else(|| ErrorCode::Invalid.saying("自院の利用者の中から選んでください。"))
}

pub(super) async fn routes(db: &mut Connection, hospital: i64) -> Result<Vec<Route>> {
    let rows: Vec<(i64, String, i64, i64)> = query_as(
        "SELECT r.user_id, r.category, r.starts, r.ends
         FROM push_routes r JOIN users u ON u.id = r.user_id AND u.hospital_id = r.hospital_id
         WHERE r.hospital_id = $1 AND u.retired_at IS NULL ORDER BY r.user_id, r.category, r.starts",
    )
    .bind(hospital)
    .fetch_all(db)
    .await?;
    Ok(rows
        .into_iter()
        .map(|(user, category, starts, ends)| Route { user, category, starts, ends })
        .collect())
}

pub async fn own_routes(app: &App, staff: &Staff) -> Result<Vec<Route>> {
    routes(&mut *app.db.read().await?, staff.hospital()).await
}

pub async fn add(app: &App, staff: &Staff, route: &Route) -> Result<()> {
    let mut write = Write::begin(app).await?;
    require_colleague(write.db(), staff, route.user).await?;
    let known = standards::categories(app, write.db(), staff.who().region.unwrap_or(0)).await?;
    if !route.category.is_empty() && !known.contains(&route.category) {
        return Err(ErrorCode::Invalid.saying("この分類は実施基準にありません。"));
    }
    if routes(write.db(), staff.hospital()).await?.len() >= MOST_ROUTES {
        return Err(ErrorCode::Invalid.saying("振り分けが多すぎます。使わないものを削除してください。"));
    }
    let sql = "INSERT INTO push_routes (hospital_id, user_id, category, starts, ends)
               VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING";
    change(write, staff, sql, route, "追加").await
}

pub async fn remove(app: &App, staff: &Staff, route: &Route) -> Result<()> {
    let sql = "DELETE FROM push_routes
               WHERE hospital_id = $1 AND user_id = $2 AND category = $3 AND starts = $4 AND ends = $5";
    change(Write::begin(app).await?, staff, sql, route, "削除").await
}

async fn change(mut write: Write, staff: &Staff, sql: &'static str, route: &Route, what: &str) -> Result<()> {
    let statement = query(sql).bind(staff.hospital()).bind(route.user).bind(route.category.as_str());
    if statement.bind(route.starts).bind(route.ends).execute(write.db()).await?.rows_affected() > 0 {
        write.audit(staff.who(), Action::Route, format!("{what} user:{} {}", route.user, route.category));
    }
    write.commit().await
}
