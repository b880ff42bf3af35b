//! The trail as a chain of keyed hashes: without the key, no entry can be changed or removed unnoticed.

use super::Entry;
use crate::api::Result;
use crate::server::db::Connection;
use crate::server::keys::Keys;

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
    let (mut sequence, mut mac): (i64, String) =
        sqlx::query_as("UPDATE audit_head SET id = 1 RETURNING sequence, mac").fetch_one(&mut *db).await?;
    for entry in entries {
        sequence += 1;
        mac = link(keys, &mac, sequence, entry)?;
        sqlx::query(
            "INSERT INTO audit_entries (sequence, at, region_id, actor, action, subject, address, mac)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
        )
        .bind(sequence)
        .bind(entry.at)
        .bind(entry.region_id)
        .bind(&entry.actor)
        .bind(&entry.action)
        .bind(&entry.subject)
        .bind(&entry.address)
        .bind(&mac)
        .execute(&mut *db)
        .await?;
    }
    sqlx::query("UPDATE audit_head SET sequence = $1, mac = $2, signature = $3")
        .bind(sequence)
        .bind(&mac)
        .bind(head_signature(keys, sequence, &mac)?)
        .execute(db)
        .await?;
    Ok(())
}
