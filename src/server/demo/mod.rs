//! The practice environment. Its routes exist only when the database is marked as a demo.

pub mod enter;
pub mod front;
pub mod history;
pub mod inbox;
pub mod seed;

use super::App;
use super::keys::Sealed;
use crate::api::{ErrorCode, Result};

/// The QR token of the `nth` working crew, from 0.
pub async fn crew_token(app: &App, nth: i64) -> Result<String> {
    let sql = "SELECT sealed_token FROM crews WHERE retired_at IS NULL ORDER BY id LIMIT 1 OFFSET $1";
    let sealed: Option<Vec<u8>> = sqlx::query_scalar(sql).bind(nth).fetch_optional(app.db.pool()).await?;
    app.keys.open_json(Sealed::CREW_TOKEN, &sealed.ok_or(ErrorCode::NotFound)?)
}
