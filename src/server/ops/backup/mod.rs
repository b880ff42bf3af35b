//! Backups. One is always a single SQLite file, whichever database it came from or goes to.

mod copy;
mod restore;

pub use restore::restore;

use super::installation;
use crate::server::platform::db::{Db, query, query_scalar};
use crate::server::platform::settings::Settings;
use anyhow::{Context, ensure};
use sqlx::Executor;
use std::fs::File;
use std::path::Path;

/// Safe while servers run. Needs no key and migrates nothing. Returns how many rows it holds.
pub async fn make(settings: &Settings, file: &Path) -> anyhow::Result<i64> {
    ensure!(!file.exists(), "{} already exists. Choose another name", file.display());
    let source = installation::existing_database(settings).await?;
    ensure!(installation::find(&source).await?.is_some(), installation::NOT_SET_UP);

    // Under another name until it is whole, so that a backup which was cut short cannot pass for one.
    let file = std::path::absolute(file)?;
    let folder = file.parent().context("give the backup a file name")?;
    let cannot_write = || format!("cannot write {}", file.display());
    let scratch =
        tempfile::Builder::new().prefix(".hanso-backup-").tempdir_in(folder).with_context(cannot_write)?;
    let partial = tempfile::NamedTempFile::new_in(&scratch)?.into_temp_path();

    if !source.is_postgres {
        let path = partial.to_str().context("the backup's path is not valid Unicode")?;
        query("VACUUM INTO $1").bind(path).execute(source.pool()).await.with_context(cannot_write)?;
    }
    let backup = Db::sqlite(&partial).await?;
    if source.is_postgres {
        backup.migrate_to(source.version().await?).await?;
        copy::everything(&source, &backup).await.with_context(cannot_write)?;
    }
    source.close().await;
    check_whole(&backup).await.context("the database is damaged, so no backup was kept")?;
    let rows = copy::count_rows(&backup).await?;
    close_as_one_file(&backup).await?;

    File::open(&partial)?.sync_all()?;
    partial.persist_noclobber(&file).with_context(cannot_write)?;
    sync_folder(folder)?;
    Ok(rows)
}

async fn check_whole(db: &Db) -> anyhow::Result<()> {
    let verdict: String = query_scalar("PRAGMA integrity_check(1)").fetch_one(db.pool()).await?;
    ensure!(verdict == "ok", "{verdict}");
    Ok(())
}

/// Folds the write-ahead log into the file. Closing alone would do so too, but hide a failure.
async fn close_as_one_file(db: &Db) -> anyhow::Result<()> {
    db.pool().close().await;
    db.writer().execute("PRAGMA journal_mode = DELETE").await?;
    db.close().await;
    Ok(())
}

/// A new name is not on the disk until its folder is.
fn sync_folder(folder: &Path) -> std::io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
