//! Opening the key and the database together, and checking that they belong together.

use super::db::Db;
use super::keys::{Keys, Sealed};
use super::settings::Settings;
use super::{App, Shared};
use crate::domain::code::{Code, codes};
use anyhow::{Context, bail};
use std::sync::Arc;

codes! {
    pub enum Kind {
        Demo = "demo", "訓練";
        Real = "real", "本番";
    }
}

/// Opens an installation that `hanso init` made.
pub async fn open(settings: Settings) -> anyhow::Result<App> {
    if settings.postgres.is_none() && !settings.sqlite_file().exists() {
        bail!(
            "{} holds no database. Run `hanso init`, or name the folder with --data",
            settings.data.display()
        );
    }
    connect(settings, Kind::Real, false).await
}

/// Makes whatever is missing.
pub async fn open_or_create(settings: Settings, kind: Kind) -> anyhow::Result<App> {
    let mut folder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    let made = folder.recursive(true).create(&settings.data);
    made.with_context(|| {
        format!("cannot make {}. Choose another folder with --data", settings.data.display())
    })?;
    connect(settings, kind, true).await
}

async fn connect(settings: Settings, kind: Kind, may_create: bool) -> anyhow::Result<App> {
    let senders = super::messages::Senders::new(&settings.flags.senders)?;
    let db = Db::connect(&settings).await?;
    // Looked at before migrating, so that the wrong command leaves a database untouched.
    let found: Option<(String, Vec<u8>)> = if db.has_table("installation").await? {
        sqlx::query_as("SELECT kind, sealed_proof FROM installation").fetch_optional(db.pool()).await?
    } else {
        None
    };
    let keys = match &found {
        Some((found, _)) if found != kind.code() => match kind {
            Kind::Demo => bail!(
                "this database holds real data, which the demo refuses. Use `hanso serve`, or another --data"
            ),
            Kind::Real => bail!(
                "this database holds demo data, which only `hanso demo` opens. Run `hanso init` with another --data"
            ),
        },
        None if !may_create => bail!("this database is not set up. Run `hanso init`"),
        None if !settings.key_file.exists() => Keys::create(&settings.key_file)?,
        _ => Keys::load(&settings.key_file)?,
    };
    if found.as_ref().is_some_and(|(_, proof)| keys.try_open(Sealed::PROOF, proof).is_none()) {
        bail!(
            "{} is not this database's key. Name the right file with --key-file",
            settings.key_file.display()
        );
    }
    db.migrate().await?;
    if found.is_none() {
        let mut transaction = db.begin().await?;
        super::audit::begin(&keys, &mut transaction).await?;
        sqlx::query("INSERT INTO installation (id, kind, sealed_proof) VALUES (1, $1, $2)")
            .bind(kind.code())
            .bind(keys.seal(Sealed::PROOF, b"hanso")?)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
    }
    Ok(Arc::new(Shared {
        senders,
        limits: Default::default(),
        protocols: Default::default(),
        standards: Default::default(),
        settings,
        kind,
        db,
        keys,
        clock: Default::default(),
        hub: Default::default(),
        audit_batch: Default::default(),
    }))
}
