//! Temporary lockouts. They guard passwords and codes only; no passkey is ever locked.

use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_scalar};
use crate::server::records::{App, Write};
use domain::time::MINUTE;

const MOST_TRIES: i64 = 5;
const PERIOD: i64 = 15 * MINUTE;

/// Keyed, because people sometimes type their password into the box for the user name.
fn key_hash(app: &App, key: &str) -> Result<String> {
    app.keys.sign("attempt", key)
}

/// Counts a try before it is checked, so that simultaneous guesses cannot slip through.
pub async fn count(app: &App, key: &str) -> Result<()> {
    let tries: Vec<i64> = query_scalar(
        "INSERT INTO attempts (key_hash, tries, expires_at) VALUES ($1, 1, $2)
         ON CONFLICT (key_hash) DO UPDATE SET
             tries = CASE WHEN attempts.expires_at > $3 THEN attempts.tries + 1 ELSE 1 END,
             expires_at = CASE WHEN attempts.expires_at > $3 THEN attempts.expires_at ELSE $2 END
         RETURNING tries",
    )
    .bind(key_hash(app, key)?)
    .bind(app.now() + PERIOD)
    .bind(app.now())
    .fetch_all(app.db.writer())
    .await?;
    if tries.iter().any(|tries| *tries > MOST_TRIES) {
        let advice = "失敗が5回続いたため、最長15分間は受け付けません。パスキーでのログインは今も使えます。";
        return Err(ErrorCode::TooMany.saying(advice));
    }
    Ok(())
}

pub async fn forgive(write: &mut Write, key: &str) -> Result<()> {
    let key = key_hash(&write.app, key)?;
    query("DELETE FROM attempts WHERE key_hash = $1").bind(key).execute(write.db()).await?;
    Ok(())
}
