//! The trail as a chain of keyed hashes: without the key, no entry can be changed or removed unnoticed.

use super::Entry;
use crate::api::Result;
use crate::server::platform::db::FromRow;
use crate::server::platform::db::{Connection, Db, query, query_as, values};
use crate::server::platform::keys::Keys;
use anyhow::ensure;
use sqlx::Row;

fn link(keys: &Keys, previous: &str, sequence: i64, entry: &Entry) -> Result<String> {
    let Entry { at, region_id, actor, action, subject, address } = entry;
    let text = serde_json::json!([previous, sequence, at, region_id, actor, action, subject, address]);
    keys.sign("audit entry", &text.to_string())
}

fn head_signature(keys: &Keys, sequence: i64, mac: &str) -> Result<String> {
    keys.sign("audit head", &format!("{sequence}:{mac}"))
}

pub async fn append(keys: &Keys, db: &mut Connection, entries: &[Entry]) -> Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    // An update, to take the row's lock in both databases.
    let (mut sequence, mut mac, signature): (i64, String, String) =
        query_as("UPDATE audit_head SET id = 1 RETURNING sequence, mac, signature")
            .fetch_one(&mut *db)
            .await?;
    if signature != head_signature(keys, sequence, &mac)? {
        // Patients come first, so carry on. Leaving a gap keeps the evidence from being signed over.
        tracing::error!("the audit trail has been tampered with; run `hanso audit verify`");
        sequence += 1;
    }
    for entries in entries.chunks(25) {
        let mut insert = query(sqlx::AssertSqlSafe(format!(
            "INSERT INTO audit_entries (sequence, at, region_id, actor, action, subject, address, mac) VALUES {}",
            values(entries.len(), 8)
        )));
        for entry in entries {
            sequence += 1;
            mac = link(keys, &mac, sequence, entry)?;
            insert = insert
                .bind(sequence)
                .bind(entry.at)
                .bind(entry.region_id)
                .bind(&entry.actor)
                .bind(&entry.action)
                .bind(&entry.subject)
                .bind(&entry.address)
                .bind(&mac);
        }
        insert.execute(&mut *db).await?;
    }
    set_head(keys, db, sequence, &mac).await
}

/// Signs the empty trail of a new installation.
pub async fn begin(keys: &Keys, db: &mut Connection) -> Result<()> {
    set_head(keys, db, 0, "").await
}

async fn set_head(keys: &Keys, db: &mut Connection, sequence: i64, mac: &str) -> Result<()> {
    query("UPDATE audit_head SET sequence = $1, mac = $2, signature = $3")
        .bind(sequence)
        .bind(mac)
        .bind(head_signature(keys, sequence, mac)?)
        .execute(db)
        .await?;
    Ok(())
}

/// Checks every entry. Returns how many there are and the last one's mac.
pub async fn verify(keys: &Keys, db: &Db) -> anyhow::Result<(i64, String)> {
    let head = query_as(
        "SELECT sequence, mac, signature, (SELECT COALESCE(MAX(sequence), 0) FROM audit_entries) FROM audit_head",
    );
    let (last, last_mac, signature, newest): (i64, String, String, i64) = head.fetch_one(db.pool()).await?;
    ensure!(signature == head_signature(keys, last, &last_mac)?, "the record of the trail's end was changed");
    ensure!(newest <= last, "entry {newest} was added without the key");

    let (mut sequence, mut mac) = (0, String::new());
    while sequence < last {
        let sql =
            "SELECT * FROM audit_entries WHERE sequence > $1 AND sequence <= $2 ORDER BY sequence LIMIT 5000";
        let from = if sequence == 0 { i64::MIN } else { sequence };
        let rows = query(sql).bind(from).bind(last).fetch_rows(db.pool()).await?;
        ensure!(!rows.is_empty(), "entries {} to {last} are missing", sequence + 1);
        for row in rows {
            sequence += 1;
            ensure!(row.try_get::<i64, _>("sequence")? == sequence, "entry {sequence} is missing");
            mac = link(keys, &mac, sequence, &Entry::from_row(&row)?)?;
            ensure!(row.try_get::<String, _>("mac")? == mac, "entry {sequence} was changed");
        }
    }
    ensure!(mac == last_mac, "entry {last} was replaced");
    Ok((last, mac))
}
