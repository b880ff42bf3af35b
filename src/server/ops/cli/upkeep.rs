//! `hanso audit`, `key`, `backup` and `restore`. All but the last are safe while the server runs.

use crate::server::ops::{backup, installation, rotation};
use crate::server::platform::settings::Settings;
use crate::server::records::audit;
use anyhow::Context;
use clap::Subcommand;
use std::path::Path;

#[derive(Subcommand)]
pub enum Audit {
    /// Check that no entry has been changed, added or removed
    Verify,
}

#[derive(Subcommand, PartialEq)]
pub enum Key {
    /// Add a key and re-encrypt everything with it. Older keys are kept, so older backups open
    Rotate,
    /// Only add a key. With several servers, copy the file to each and then run `reseal`
    Add,
    /// Only re-encrypt with the newest key; also finishes an interrupted rotation
    Reseal,
}

pub async fn audit(Audit::Verify: Audit, settings: Settings) -> anyhow::Result<()> {
    let app = installation::open(settings).await?;
    let (entries, last) =
        audit::verify(&app.keys, &app.db).await.context("the audit trail failed its check")?;
    println!("The audit trail is intact: {entries} entries, ending in {last}");
    Ok(())
}

pub async fn key(command: Key, settings: Settings) -> anyhow::Result<()> {
    let app = installation::open(settings).await?;
    if command != Key::Reseal {
        let version = app.keys.add()?;
        println!(
            "Added key {version} to {}. Update your copy of that file now.",
            app.settings.key_file.display()
        );
    }
    if command != Key::Add {
        let resealed = rotation::reseal(&app).await?;
        println!("Re-encrypted {} values.", resealed.changed);
        for place in resealed.damaged {
            tracing::warn!("{place} is damaged, and was left as it is");
        }
    }
    app.db.close().await;
    Ok(())
}

pub async fn backup(settings: Settings, file: &Path) -> anyhow::Result<()> {
    let rows = backup::make(&settings, file).await?;
    println!("Backed up {rows} rows to {}. The key is not in it; keep the two apart.", file.display());
    Ok(())
}

pub async fn restore(settings: Settings, file: &Path, skip_numbers: u32) -> anyhow::Result<()> {
    let restored = backup::restore(settings, file, skip_numbers).await?;
    println!("Restored {} rows from {}.", restored.rows, file.display());
    if skip_numbers > 0 {
        println!("Skipped {skip_numbers} patient numbers, which may have been issued since the backup.");
    }
    match restored.audit_trail {
        Ok((entries, _)) => println!("Its audit trail is intact: {entries} entries."),
        Err(problem) => tracing::warn!("its audit trail failed its check: {problem}"),
    }
    Ok(())
}
