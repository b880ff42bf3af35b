//! One public message on every screen, such as word of a planned stop.

use super::directory::Problems;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::platform::db::{query, query_as};
use crate::server::records::audit::Action;
use crate::server::records::{App, Write};
use domain::time::{DAY, Timestamp};
use serde::Serialize;
use std::sync::PoisonError;

pub const MOST_CHARS: usize = 200;
/// It always ends, so that a forgotten one does not teach people to ignore the next.
pub const MOST_DAYS: i64 = 30;

#[derive(Clone, Serialize)]
pub struct Announcement {
    pub text: String,
    pub ends_at: Timestamp,
}

impl Announcement {
    pub fn parse(text: &str, ends_at: &str, now: Timestamp) -> std::result::Result<Announcement, Problems> {
        let text = text.trim().lines().collect::<Vec<_>>().join(" ");
        let mut problems = Problems::new();
        if !(1..=MOST_CHARS).contains(&text.chars().count()) {
            problems.push(("text", format!("文面は1〜{MOST_CHARS}文字にしてください")));
        }
        let ends_at = Timestamp::parse(ends_at).filter(|at| (1..=MOST_DAYS * DAY).contains(&(*at - now)));
        if ends_at.is_none() {
            problems.push((
                "ends_at",
                format!("表示を終える日時は、現在より後で、{MOST_DAYS}日以内にしてください"),
            ));
        }
        ends_at.filter(|_| problems.is_empty()).map(|ends_at| Announcement { text, ends_at }).ok_or(problems)
    }
}

pub fn current(app: &App) -> Option<Announcement> {
    let latest = app.announcement.lock().unwrap_or_else(PoisonError::into_inner);
    latest
        .clone()
        .map(|(text, ends_at)| Announcement { text, ends_at })
        .filter(|announcement| announcement.ends_at > app.now())
}

/// Picks up what was posted through another server.
pub async fn refresh(app: &App) -> Result<()> {
    let stored = query_as("SELECT text, ends_at FROM announcement").fetch_optional(app.db.pool()).await?;
    *app.announcement.lock().unwrap_or_else(PoisonError::into_inner) = stored;
    Ok(())
}

/// It reaches every region, so a region's own administrator may not.
pub fn check_may_post(admin: &Admin) -> Result<()> {
    match admin.region() {
        None => Ok(()),
        Some(_) => {
            Err(ErrorCode::Forbidden
                .saying("全画面へのお知らせは、全地域を担当する管理者だけが掲示できます。"))
        }
    }
}

/// `None` takes it down.
pub async fn post(app: &App, admin: &Admin, announcement: Option<Announcement>) -> Result<()> {
    check_may_post(admin)?;
    let mut write = Write::begin(app).await?;
    let change = match &announcement {
        None => query("DELETE FROM announcement"),
        Some(Announcement { text, ends_at }) => {
            let sql = "INSERT INTO announcement VALUES (1, $1, $2)
                       ON CONFLICT (id) DO UPDATE SET text = $1, ends_at = $2";
            query(sql).bind(text).bind(*ends_at)
        }
    };
    change.execute(write.db()).await?;
    write.audit(admin.who(), Action::Announce, if announcement.is_some() { "掲示" } else { "取り下げ" });
    write.commit().await?;
    refresh(app).await
}
