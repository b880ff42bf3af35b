//! Reading the trail. A region's administrator sees that region's entries.

use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::platform::db::FromRow;
use crate::server::platform::db::query;
use crate::server::records::App;
use crate::server::records::audit::{Action, Entry};
use domain::case::CaseNumber;
use domain::code::Code;
use domain::time::Timestamp;
use sqlx::Row;

#[derive(Default)]
pub struct Filter {
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
    pub action: Option<Action>,
    /// A patient number, or part of a name, an id or an address.
    pub text: String,
    pub before: Option<i64>,
}

pub struct Line {
    pub sequence: i64,
    pub entry: Entry,
    pub actor_name: String,
}

/// Newest first.
pub async fn search(app: &App, admin: &Admin, filter: &Filter, most: i64) -> Result<Vec<Line>> {
    let text = CaseNumber::parse(&filter.text).map_or(filter.text.trim().into(), |number| number.to_string());
    let pattern = format!("%{}%", text.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
    let rows = query(
        "WITH names AS (
             SELECT 'user:' || u.id AS actor, COALESCE(h.name || ' ', '') || u.name || '（' || u.login || '）' AS name
             FROM users u LEFT JOIN hospitals h ON h.id = u.hospital_id
             UNION ALL SELECT 'crew:' || id, name FROM crews
             UNION ALL SELECT 'token:' || id, 'API ' || name FROM api_tokens
             UNION ALL SELECT 'system', 'システム'
             UNION ALL SELECT 'anonymous', '未ログイン'
         )
         SELECT e.*, COALESCE(n.name, e.actor) AS actor_name FROM audit_entries e LEFT JOIN names n ON n.actor = e.actor
         WHERE ($1 IS NULL OR e.region_id = $1) AND e.at >= $2 AND e.at < $3 AND ($4 IS NULL OR e.action = $4)
           AND e.sequence < $5
           AND LOWER(e.subject || ' ' || e.address || ' ' || e.actor || ' ' || COALESCE(n.name, ''))
           LIKE LOWER($6) ESCAPE '!'
         ORDER BY e.sequence DESC LIMIT $7",
    )
    .bind(admin.region())
    .bind(filter.from.unwrap_or_default())
    .bind(filter.until.unwrap_or(Timestamp(i64::MAX)))
    .bind(filter.action.map(|action| action.code().to_owned()))
    .bind(filter.before.unwrap_or(i64::MAX))
    .bind(pattern)
    .bind(most)
    .fetch_rows(app.db.pool())
    .await?;
    let line = |row| {
        Ok(Line {
            entry: Entry::from_row(row)?,
            sequence: row.try_get("sequence")?,
            actor_name: row.try_get("actor_name")?,
        })
    };
    rows.iter().map(line).collect()
}
