//! The privacy policy: the installation's, or a region's own in its place.

use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::platform::db::{query, query_as};
use crate::server::records::audit::Action;
use crate::server::records::{App, Write};
use domain::time::Timestamp;

const MOST_CHARS: usize = 20_000;

/// Says only what the software does. Whoever runs it must add the rest.
const UNTIL_EDITED: &str = include_str!("privacy-policy.txt");

pub struct Policy {
    pub text: String,
    pub updated_at: Option<Timestamp>,
}

pub async fn read(app: &App, region: Option<i64>) -> Result<Policy> {
    let sql = "SELECT text, updated_at FROM privacy_policies
               WHERE region_id IN (0, $1) ORDER BY region_id DESC LIMIT 1";
    let stored = query_as(sql).bind(region).fetch_optional(app.db.pool()).await?;
    let (text, updated_at) = stored.unwrap_or_else(|| (UNTIL_EDITED.into(), None));
    Ok(Policy { text, updated_at })
}

/// Id and name of each region that has its own.
pub async fn regions_with_their_own(app: &App) -> Result<Vec<(i64, String)>> {
    let sql = "SELECT r.id, r.name FROM regions r JOIN privacy_policies p ON p.region_id = r.id
               WHERE r.retired_at IS NULL ORDER BY r.id";
    Ok(query_as(sql).fetch_all(app.db.pool()).await?)
}

pub async fn save(app: &App, admin: &Admin, text: &str) -> Result<()> {
    let text = text.trim().replace('\r', "");
    if !(1..=MOST_CHARS).contains(&text.chars().count()) {
        return Err(ErrorCode::Invalid.saying(format!("本文は1〜{MOST_CHARS}文字にしてください")));
    }
    let mut write = Write::begin(app).await?;
    query(
        "INSERT INTO privacy_policies (region_id, text, updated_at) VALUES ($1, $2, $3)
         ON CONFLICT (region_id) DO UPDATE SET text = $2, updated_at = $3",
    )
    .bind(admin.region().unwrap_or(0))
    .bind(text)
    .bind(write.now)
    .execute(write.db())
    .await?;
    write.audit(admin.who(), Action::Update, "プライバシーポリシー");
    write.commit().await
}
