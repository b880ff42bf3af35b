//! Re-encrypts everything under the newest key. Safe while servers run, and safe to interrupt.

use super::App;
use super::audit::{self, Action, Who};
use super::keys::Sealed;
use crate::api::Result;
use sqlx::AssertSqlSafe;

/// Returns how many values changed.
pub async fn reseal(app: &App) -> Result<u64> {
    let mut changed = 0;
    for place in Sealed::ALL {
        changed += reseal_column(app, *place).await?;
    }
    audit::record(app, &Who::system(), Action::RotateKey, "").await?;
    Ok(changed)
}

async fn reseal_column(app: &App, place: Sealed) -> Result<u64> {
    let Sealed { table, column } = place;
    let (mut changed, mut after) = (0, i64::MIN);
    loop {
        // Few at a time, so that a registration never waits long for the database.
        let batch =
            AssertSqlSafe(format!("SELECT id, {column} FROM {table} WHERE id > $1 ORDER BY id LIMIT 20"));
        let rows: Vec<(i64, Vec<u8>)> = sqlx::query_as(batch).bind(after).fetch_all(app.db.pool()).await?;
        let Some((last, _)) = rows.last() else { return Ok(changed) };
        after = *last;
        for (id, old) in rows.into_iter().filter(|(_, sealed)| !app.keys.is_by_newest(sealed)) {
            let new = app.keys.seal(place, &app.keys.open(place, &old)?)?;
            // Only if unchanged since it was read: a server may just have written to it.
            let update =
                AssertSqlSafe(format!("UPDATE {table} SET {column} = $1 WHERE id = $2 AND {column} = $3"));
            changed += sqlx::query(update)
                .bind(new)
                .bind(id)
                .bind(old)
                .execute(app.db.writer())
                .await?
                .rows_affected();
        }
    }
}
