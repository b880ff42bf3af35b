//! Re-encrypts everything under the newest key. Safe while servers run, and safe to interrupt.

use super::installation;
use crate::server::platform::db::{query, query_as};
use crate::server::platform::keys::Sealed;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, reads};
use anyhow::ensure;
use sqlx::AssertSqlSafe;

#[derive(Default)]
pub struct Resealed {
    pub changed: u64,
    /// Where each value is that no key opens. They are left as they are.
    pub damaged: Vec<String>,
}

pub async fn reseal(app: &App) -> anyhow::Result<Resealed> {
    let mut resealed = Resealed::default();
    for place in Sealed::ALL {
        reseal_column(app, *place, &mut resealed).await?;
    }
    reads::record(app, &Who::system(), Action::RotateKey, "").await?;
    Ok(resealed)
}

async fn reseal_column(app: &App, place: Sealed, resealed: &mut Resealed) -> anyhow::Result<()> {
    let Sealed { table, column } = place;
    let mut after = i64::MIN;
    loop {
        // Few at a time, so that a registration never waits long for the database.
        let batch =
            AssertSqlSafe(format!("SELECT id, {column} FROM {table} WHERE id > $1 ORDER BY id LIMIT 20"));
        let rows: Vec<(i64, Vec<u8>)> = query_as(batch).bind(after).fetch_all(app.db.pool()).await?;
        let Some((last, _)) = rows.last() else { return Ok(()) };
        after = *last;
        for (id, old) in rows.into_iter().filter(|(_, sealed)| !app.keys.is_by_newest(sealed)) {
            let Some(plain) = app.keys.try_open(place, &old) else {
                ensure!(!app.keys.lacks_key_for(&old), installation::wrong_key(&app.settings));
                resealed.damaged.push(format!("{} of row {id}", place.name()));
                continue;
            };
            let new = app.keys.seal(place, &plain)?;
            // Only if unchanged since it was read: a server may just have written to it.
            let update =
                AssertSqlSafe(format!("UPDATE {table} SET {column} = $1 WHERE id = $2 AND {column} = $3"));
            resealed.changed +=
                query(update).bind(new).bind(id).bind(old).execute(app.db.writer()).await?.rows_affected();
        }
    }
}
