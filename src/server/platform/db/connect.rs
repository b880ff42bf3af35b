//! Opening each kind of database, with the settings that make it safe.

use super::query::{Connection, query_scalar};
use crate::server::platform::settings::Settings;
use anyhow::Context;
use sqlx::any::AnyPoolOptions;
use sqlx::pool::PoolConnection;
use sqlx::{Any, AnyPool, Transaction};
use sqlx::{Connection as _, Executor};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

/// Past this, a crew is better off ringing than waiting.
const WAIT_FOR_CONNECTION: Duration = Duration::from_secs(8);
/// A PostgreSQL connection used more recently than this is trusted without a round trip.
const TRUSTED_FOR: Duration = Duration::from_secs(1);

/// The size limit gives back the space of a log that grew while a backup was being made.
const SQLITE_SETTINGS: &str =
    "PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
    PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA journal_size_limit = 67108864;";
/// A server that vanishes in mid-write would otherwise keep the audit trail's lock from all the others.
const POSTGRES_SETTINGS: &str =
    "SET idle_in_transaction_session_timeout = '15s'; SET client_min_messages = error";

pub struct Db {
    readers: AnyPool,
    /// With SQLite, a single connection, so that writers queue here instead of polling its lock.
    writers: AnyPool,
    file: Option<OpenFile>,
    pub is_postgres: bool,
}

impl Db {
    /// For one read that needs no transaction.
    pub fn pool(&self) -> &AnyPool {
        &self.readers
    }

    /// For one write that needs no audit entry. Everything else goes through `Write`.
    pub fn writer(&self) -> &AnyPool {
        &self.writers
    }

    /// For several reads. Hold one connection at a time, or a busy pool can deadlock.
    pub async fn read(&self) -> sqlx::Result<PoolConnection<Any>> {
        self.readers.acquire().await
    }

    pub async fn begin(&self) -> sqlx::Result<Transaction<'static, Any>> {
        let Some(file) = &self.file else { return self.writers.begin().await };
        let transaction = self.writers.begin_with("BEGIN IMMEDIATE").await?;
        file.check_in_place()?;
        Ok(transaction)
    }

    pub async fn has_table(&self, name: &str) -> sqlx::Result<bool> {
        let sql = if self.is_postgres {
            "SELECT COUNT(to_regclass($1))"
        } else {
            "SELECT COUNT(*) FROM sqlite_schema WHERE name = $1"
        };
        Ok(query_scalar::<i64>(sql).bind(name).fetch_one(self.pool()).await? > 0)
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writers.close().await;
    }
}

fn pool() -> AnyPoolOptions {
    sqlx::any::install_default_drivers();
    AnyPoolOptions::new().acquire_timeout(WAIT_FOR_CONNECTION).test_before_acquire(false)
}

async fn ping(connection: &mut Connection) -> sqlx::Result<bool> {
    let answered = tokio::time::timeout(WAIT_FOR_CONNECTION / 2, connection.ping()).await;
    answered.map_err(io::Error::from)?.map(|()| true)
}

impl Db {
    pub async fn connect(settings: &Settings) -> anyhow::Result<Db> {
        match &settings.postgres {
            Some(url) => Db::postgres(url).await,
            None => Db::sqlite(&settings.sqlite_file()).await,
        }
    }

    async fn postgres(url: &str) -> anyhow::Result<Db> {
        let pool = pool()
            .max_connections(12)
            .after_connect(|connection, _| {
                Box::pin(async { connection.execute(POSTGRES_SETTINGS).await.map(drop) })
            })
            .before_acquire(|connection, about| {
                Box::pin(async move { Ok(about.idle_for < TRUSTED_FOR || ping(connection).await?) })
            })
            // The pool's own check has no time limit, so a silent connection would keep its place.
            .after_release(|connection, _| Box::pin(ping(connection)))
            .connect_lazy(url)?;
        // The pool would retry and then report only a time-out, hiding the cause.
        let first =
            async { anyhow::Ok(tokio::time::timeout(WAIT_FOR_CONNECTION, Connection::connect(url)).await??) };
        let first = first.await;
        first
            .context("cannot connect to PostgreSQL. Check DATABASE_URL and that the server is running")?
            .close()
            .await?;
        Ok(Db { readers: pool.clone(), writers: pool, file: None, is_postgres: true })
    }

    /// Makes the file if it is missing. Later connections never do.
    pub async fn sqlite(file: &Path) -> anyhow::Result<Db> {
        let path = std::path::absolute(file)?;
        let cannot_open = || format!("cannot open {}. If it is damaged, restore a backup", path.display());
        if !path.exists() {
            fs::File::create_new(&path).with_context(|| format!("cannot make {}", path.display()))?;
        }
        // SQLite would fill a last page that was cut short with zeros. With a log, it can mend the page.
        if fs::metadata(&path)?.len() % 512 != 0 && !log_of(&path).exists() {
            return Err(anyhow::anyhow!("the file is cut short, or is not a database").context(cannot_open()));
        }
        let address = url::Url::from_file_path(&path).ok().context("the data folder's path is not usable")?;
        let url = format!("sqlite://{}?mode=rw", address.path());
        let sqlite = |connections| {
            pool().max_connections(connections).idle_timeout(None).max_lifetime(None).after_connect(
                |connection, _| Box::pin(async { connection.execute(SQLITE_SETTINGS).await.map(drop) }),
            )
        };
        let (readers, writers) = (sqlite(4).connect_lazy(&url)?, sqlite(1).connect_lazy(&url)?);
        // As above, and reading the schema is what shows that a file was cut short.
        let mut first = Connection::connect(&url).await.with_context(cannot_open)?;
        first.execute("SELECT COUNT(*) FROM sqlite_schema").await.with_context(cannot_open)?;
        first.close().await?;
        drop(writers.acquire().await.with_context(cannot_open)?);
        let file = OpenFile { identity: identity(&path)?, path };
        Ok(Db { readers, writers, file: Some(file), is_postgres: false })
    }
}

/// SQLite goes on writing to a file that was deleted or replaced, and all of that is lost at exit.
struct OpenFile {
    path: PathBuf,
    identity: u64,
}

impl OpenFile {
    /// Call inside a transaction, when the log is sure to have been made.
    fn check_in_place(&self) -> io::Result<()> {
        if identity(&self.path).is_ok_and(|now| now == self.identity) && log_of(&self.path).exists() {
            return Ok(());
        }
        Err(io::Error::other(format!("{} or its log was deleted or replaced", self.path.display())))
    }
}

fn log_of(database: &Path) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push("-wal");
    name.into()
}

fn identity(path: &Path) -> io::Result<u64> {
    #[cfg(unix)]
    return fs::metadata(path).map(|file| std::os::unix::fs::MetadataExt::ino(&file));
    #[cfg(not(unix))]
    fs::metadata(path).map(|_| 0)
}
