//! Putting a backup into an empty folder or an empty PostgreSQL database.

use super::{check_whole, close_as_one_file, copy, sync_folder};
use crate::server::ops::installation;
use crate::server::platform::db::{Db, query, query_scalar};
use crate::server::platform::keys::{Keys, Sealed, key_version};
use crate::server::platform::settings::Settings;
use crate::server::records::audit::{self, Action, Who};
use crate::server::records::{App, reads};
use anyhow::{Context, ensure};
use sqlx::AssertSqlSafe;
use std::fs::{self, File};
use std::path::Path;

const SCRATCH: &str = "hanso.db.restoring";
/// Tables whose ids are kept outside Hanso: patient numbers in charts, incidents and calls on phones, and
/// messages by webhooks' receivers.
const KNOWN_OUTSIDE: [&str; 4] = ["cases", "incidents", "calls", "messages"];

pub struct Restored {
    pub rows: i64,
    /// A broken trail is reported, but must not keep patients' records from coming back.
    pub audit_trail: anyhow::Result<(i64, String)>,
}

/// Works on a copy, and touches the target only once that has been checked and migrated.
pub async fn restore(settings: Settings, file: &Path, skip_numbers: u32) -> anyhow::Result<Restored> {
    let postgres = empty_target(&settings).await?;
    Keys::load(&settings.key_file)?;
    let (folder, target) = (settings.data.clone(), settings.sqlite_file());
    installation::make_folder(&folder)?;
    // It has one name, so that what an interrupted restore left is cleared by the next.
    let scratch = tempfile::Builder::new().prefix(SCRATCH).rand_bytes(0).to_owned();
    _ = fs::remove_dir_all(folder.join(SCRATCH));
    let scratch = scratch.tempdir_in(&folder)?;
    let copy = open_copy(Settings { data: scratch.path().into(), postgres: None, ..settings }, file).await?;

    let restored = Restored {
        rows: copy::count_rows(&copy.db).await?,
        audit_trail: audit::verify(&copy.keys, &copy.db).await,
    };
    skip_ids(&copy.db, skip_numbers).await?;
    reads::record(&copy, &Who::system(), Action::RestoreBackup, "").await?;
    if let Some(postgres) = postgres {
        postgres.migrate().await?;
        copy::everything(&copy.db, &postgres).await?;
        // Without statistics, PostgreSQL plans as if the tables were empty.
        query("ANALYZE").execute(postgres.writer()).await?;
        postgres.close().await;
        copy.db.close().await;
    } else {
        close_as_one_file(&copy.db).await?;
        File::open(copy.settings.sqlite_file())?.sync_all()?;
        fs::rename(copy.settings.sqlite_file(), target)?;
        sync_folder(&folder)?;
    }
    Ok(restored)
}

/// Those issued after the backup was made are not in it, and must not come to mean something else.
async fn skip_ids(sqlite: &Db, count: u32) -> sqlx::Result<()> {
    for table in KNOWN_OUTSIDE {
        let counter = "INSERT INTO sqlite_sequence SELECT $1, 0
                       WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = $1)";
        query(counter).bind(table).execute(sqlite.writer()).await?;
        let skip = query("UPDATE sqlite_sequence SET seq = seq + $2 WHERE name = $1");
        skip.bind(table).bind(i64::from(count)).execute(sqlite.writer()).await?;
    }
    Ok(())
}

/// `None` for SQLite.
async fn empty_target(settings: &Settings) -> anyhow::Result<Option<Db>> {
    if settings.postgres.is_some() {
        let db = Db::connect(settings).await?;
        let is_empty = installation::find(&db).await?.is_none();
        ensure!(is_empty, "this PostgreSQL database already holds data. Restore into an empty one");
        return Ok(Some(db));
    }
    // An old log would be played over the restored file.
    for file in [settings.sqlite_file(), settings.sqlite_file().with_extension("db-wal")] {
        ensure!(
            !file.exists(),
            "{} already holds data. Move it away, or name another folder with --data",
            file.display()
        );
    }
    Ok(None)
}

async fn open_copy(settings: Settings, file: &Path) -> anyhow::Result<App> {
    let mut backup = File::open(file).with_context(|| format!("cannot read {}", file.display()))?;
    // Made as a temporary file, which only its owner can read.
    let mut copy = tempfile::NamedTempFile::new_in(&settings.data)?.persist(settings.sqlite_file())?;
    let copied = std::io::copy(&mut backup, &mut copy);
    drop(copy);
    copied.with_context(|| format!("cannot copy {}", file.display()))?;
    let inspect = async {
        let db = Db::connect(&settings).await?;
        check_whole(&db).await?;
        let found = installation::find(&db).await?;
        db.close().await;
        found.context("it holds no installation")
    };
    let not_whole = |error: anyhow::Error| {
        anyhow::anyhow!("{} is not a whole Hanso backup: {}", file.display(), error.root_cause())
    };
    let (kind, _) = inspect.await.map_err(not_whole)?;
    let app = installation::open_or_create(settings, kind).await?;
    check_every_key(&app).await?;
    Ok(app)
}

/// A copy of the key file from before `hanso key add` opens only some of the data.
async fn check_every_key(app: &App) -> anyhow::Result<()> {
    for place @ Sealed { table, column } in Sealed::ALL {
        let versions = AssertSqlSafe(format!("SELECT DISTINCT substr({column}, 1, 4) FROM {table}"));
        for version in query_scalar::<Vec<u8>>(versions).fetch_all(app.db.pool()).await? {
            // Several, so that one damaged value is not blamed on the key.
            let some = AssertSqlSafe(format!(
                "SELECT {column} FROM {table} WHERE substr({column}, 1, 4) = $1 LIMIT 5"
            ));
            let some: Vec<Vec<u8>> = query_scalar(some).bind(&version).fetch_all(app.db.pool()).await?;
            let opens = some.iter().any(|sealed| app.keys.try_open(*place, sealed).is_some());
            let may_be_damage =
                key_version(&version).is_none() || (some.len() == 1 && !app.keys.lacks_key_for(&version));
            ensure!(opens || may_be_damage, installation::wrong_key(&app.settings));
        }
    }
    Ok(())
}
