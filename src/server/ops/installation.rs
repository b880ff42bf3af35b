//! Opening the key and the database together, and checking that they belong together.

use crate::server::platform::db::{Db, query, query_as, query_scalar};
use crate::server::platform::keys::{Keys, Sealed};
use crate::server::platform::settings::Settings;
use crate::server::records::{App, Kind, Shared};
use anyhow::{Context, bail, ensure};
use std::path::Path;

pub const NOT_SET_UP: &str = "this database is not set up. Run `hanso init`";

/// Opens an installation that `hanso init` made.
pub async fn open(settings: Settings) -> anyhow::Result<App> {
    let db = existing_database(&settings).await?;
    connect(settings, db, Kind::Real, false).await
}

/// Makes whatever is missing.
pub async fn open_or_create(settings: Settings, kind: Kind) -> anyhow::Result<App> {
    make_folder(&settings.data)?;
    let db = Db::connect(&settings).await?;
    connect(settings, db, kind, true).await
}

pub async fn existing_database(settings: &Settings) -> anyhow::Result<Db> {
    let file = settings.sqlite_file();
    if settings.postgres.is_none() {
        let folder = settings.data.display();
        ensure!(
            file.exists(),
            "{folder} holds no database. Run `hanso init`, or name the folder with --data"
        );
        // SQLite would take it for a new database, and `hanso init` is no advice for a lost one.
        ensure!(
            file.metadata()?.len() > 0,
            "{} is empty. If it held data, move it away and restore a backup",
            file.display()
        );
    }
    Db::connect(settings).await
}

pub fn make_folder(path: &Path) -> anyhow::Result<()> {
    let mut folder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    let made = folder.recursive(true).create(path);
    made.with_context(|| format!("cannot make {}. Choose another folder with --data", path.display()))
}

/// What kind of installation a database holds, and the value that only its key opens.
pub async fn find(db: &Db) -> anyhow::Result<Option<(Kind, Vec<u8>)>> {
    if !db.has_table("installation").await? {
        return Ok(None);
    }
    Ok(query_as("SELECT kind, sealed_proof FROM installation").fetch_optional(db.pool()).await?)
}

pub fn wrong_key(settings: &Settings) -> String {
    format!(
        "{} is not this database's key, or is an older copy of it. Name the right file with --key-file",
        settings.key_file.display()
    )
}

async fn connect(settings: Settings, db: Db, kind: Kind, may_create: bool) -> anyhow::Result<App> {
    let senders = crate::server::platform::senders::Senders::new(&settings.flags.senders)?;
    // Looked at before migrating, so that the wrong command leaves a database untouched.
    let found = find(&db).await?;
    let keys = match &found {
        Some((found, _)) if *found != kind => match kind {
            Kind::Demo => bail!(
                "this database holds real data, which the demo refuses. Use `hanso serve`, or another --data"
            ),
            Kind::Real => bail!(
                "this database holds demo data, which only `hanso demo` opens. Run `hanso init` with another --data"
            ),
        },
        None if !may_create => bail!(NOT_SET_UP),
        None if !settings.key_file.exists() => Keys::create(&settings.key_file)?,
        _ => Keys::load(&settings.key_file)?,
    };
    if let Some((_, proof)) = &found {
        // After `hanso key add`, it is the newest data that needs the newest key.
        let newest = query_scalar::<Vec<u8>>("SELECT sealed_content FROM cases ORDER BY id DESC LIMIT 1");
        let is_outdated =
            newest.fetch_optional(db.pool()).await?.is_some_and(|case| keys.lacks_key_for(&case));
        ensure!(keys.try_open(Sealed::PROOF, proof).is_some() && !is_outdated, wrong_key(&settings));
    }
    db.migrate().await?;
    if found.is_none() {
        let mut transaction = db.begin().await?;
        crate::server::records::audit::begin(&keys, &mut transaction).await?;
        query("INSERT INTO installation (id, kind, sealed_proof) VALUES (1, $1, $2)")
            .bind(kind)
            .bind(keys.seal(Sealed::PROOF, b"hanso")?)
            .execute(&mut *transaction)
            .await?;
        transaction.commit().await?;
    }
    Ok(Shared::new(settings, kind, db, keys, senders))
}
