//! Backups, into and out of the database under test. The commands' refusals are tested in end2end.

use super::support::*;
use crate::server::ops::backup;
use crate::server::platform::db::{Db, query_as, query_scalar};
use crate::server::records::{Kind, audit};
use sqlx::AssertSqlSafe;
use std::collections::BTreeMap;
use std::path::Path;

/// Every value of a backup, as SQLite would write it in a dump.
async fn contents(file: &Path) -> BTreeMap<String, Vec<String>> {
    let db = Db::sqlite(file).await.unwrap();
    let sql = "SELECT t.name, group_concat('quote(' || c.name || ')', ' || '','' || ')
               FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' GROUP BY t.name";
    let mut contents = BTreeMap::new();
    for (table, row) in query_as::<(String, String)>(sql).fetch_all(db.pool()).await.unwrap() {
        let rows = query_scalar(AssertSqlSafe(format!("SELECT {row} FROM {table} ORDER BY 1")));
        contents.insert(table, rows.fetch_all(db.pool()).await.unwrap());
    }
    contents
}

#[tokio::test]
async fn every_value_survives_a_restore_and_another_backup() {
    let release = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/releases/0.1.0"));
    let storage = Storage::with_key(&release.join("hanso.key")).await;
    let [before, after] = ["before", "after"].map(|name| storage.folder.path().join(name));
    std::fs::copy(release.join("hanso.db"), &before).unwrap();
    let migrated = Db::sqlite(&before).await.unwrap();
    migrated.migrate().await.unwrap();
    migrated.close().await;

    backup::restore(storage.settings(&[]), &before, 0).await.unwrap().audit_trail.unwrap();
    backup::make(&storage.settings(&[]), &after).await.unwrap();

    let (before, mut after) = (contents(&before).await, contents(&after).await);
    let trail = after.get_mut("audit_entries").unwrap();
    assert_eq!(trail.extract_if(.., |entry| entry.contains("'system.restore'")).count(), 1);
    for (table, rows) in
        before.iter().filter(|(table, _)| !["_sqlx_migrations", "audit_head"].contains(&table.as_str()))
    {
        assert_eq!(rows, &after[table], "{table}");
    }
}

#[tokio::test]
async fn an_erased_patients_number_is_not_given_out_again() {
    let t = TestApp::start().await;
    let (kept, _) = (t.case().await, t.case().await);
    t.sql("DELETE FROM cases WHERE id = 2").await;
    let file = t.storage.folder.path().join("backup");
    backup::make(&t.app.settings, &file).await.unwrap();

    let storage = Storage::with_key(&t.app.settings.key_file).await;
    backup::restore(storage.settings(&[]), &file, 0).await.unwrap();
    let restored = TestApp::on(storage, Kind::Demo, &[]).await;
    assert_eq!(restored.hospital(1).await.row(&kept).await["findings"]["complaint"], "胸が痛い");
    assert_eq!(restored.case().await.number, 3);
    audit::verify(&restored.app.keys, &restored.app.db).await.unwrap();
}

#[tokio::test]
async fn numbers_given_out_after_the_backup_are_not_given_out_again() {
    let t = TestApp::start().await;
    t.case().await;
    let file = t.storage.folder.path().join("backup");
    backup::make(&t.app.settings, &file).await.unwrap();

    let storage = Storage::with_key(&t.app.settings.key_file).await;
    backup::restore(storage.settings(&[]), &file, 1000).await.unwrap();
    let restored = TestApp::on(storage, Kind::Demo, &[]).await;
    let sent_before = restored.count("messages").await;
    assert_eq!(restored.case().await.number, 1002);
    assert!(restored.count("messages").await > sent_before);
    assert_eq!(restored.count("messages WHERE id <= 1000").await, sent_before);
    // A table that had never had a row.
    restored.sql("INSERT INTO incidents (region_id, command, version, sealed_content) SELECT 1, 'c', 1, sealed_proof FROM installation").await;
    assert_eq!(restored.count("incidents WHERE id = 1001").await, 1);
}

#[tokio::test]
async fn a_key_file_from_before_the_newest_key_is_refused() {
    let t = TestApp::start().await;
    let storage = Storage::with_key(&t.app.settings.key_file).await;
    t.app.keys.add().unwrap();
    t.case().await;
    let file = t.storage.folder.path().join("backup");
    backup::make(&t.app.settings, &file).await.unwrap();

    let refusal = backup::restore(storage.settings(&[]), &file, 0).await.err().unwrap();
    assert!(refusal.to_string().contains("is an older copy"), "{refusal}");
    assert!(!storage.settings(&[]).sqlite_file().exists());
}
