//! SQLite or PostgreSQL behind one SQL text, through sqlx's `Any` driver.

mod columns;
mod migrations;

use super::settings::Settings;
use crate::api::ApiError;
use anyhow::Context;
use sqlx::any::AnyPoolOptions;
use sqlx::pool::PoolConnection;
use sqlx::{Any, AnyPool, Executor, Transaction};
use std::time::Duration;

pub(super) use columns::row;

pub type Connection = sqlx::AnyConnection;

/// Past this, a crew is better off ringing than waiting.
const WAIT_FOR_CONNECTION: Duration = Duration::from_secs(8);

const SQLITE_PRAGMAS: &str =
    "PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
    PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;";

pub struct Db {
    readers: AnyPool,
    /// With SQLite, a single connection, so that writers queue here instead of polling its lock.
    writers: AnyPool,
    pub is_postgres: bool,
}

impl Db {
    pub async fn connect(settings: &Settings) -> anyhow::Result<Db> {
        sqlx::any::install_default_drivers();
        let options = || AnyPoolOptions::new().acquire_timeout(WAIT_FOR_CONNECTION);
        if let Some(url) = &settings.postgres {
            // A pool would retry and then report only a time-out, hiding the cause.
            let first = <Connection as sqlx::Connection>::connect(url).await;
            first
                .context("cannot connect to PostgreSQL. Check DATABASE_URL and that the server is running")?;
            let pool = options().max_connections(12).connect_lazy(url)?;
            return Ok(Db { readers: pool.clone(), writers: pool, is_postgres: true });
        }

        let file = std::path::absolute(settings.sqlite_file())?;
        let address = url::Url::from_file_path(&file).ok().context("the data folder's path is not usable")?;
        let url = format!("sqlite://{}?mode=rwc", address.path());
        let sqlite = |connections| {
            options().max_connections(connections).test_before_acquire(false).after_connect(
                |connection, _| Box::pin(async { connection.execute(SQLITE_PRAGMAS).await.map(drop) }),
            )
        };
        let writers =
            sqlite(1).connect(&url).await.with_context(|| format!("cannot open {}", file.display()))?;
        Ok(Db { readers: sqlite(4).connect_lazy(&url)?, writers, is_postgres: false })
    }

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
        self.writers.begin_with(if self.is_postgres { "BEGIN" } else { "BEGIN IMMEDIATE" }).await
    }

    pub async fn has_table(&self, name: &str) -> sqlx::Result<bool> {
        let sql = if self.is_postgres {
            "SELECT COUNT(to_regclass($1))"
        } else {
            "SELECT COUNT(*) FROM sqlite_schema WHERE name = $1"
        };
        Ok(sqlx::query_scalar::<_, i64>(sql).bind(name).fetch_one(self.pool()).await? > 0)
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writers.close().await;
    }
}

/// `$1, $2, $3`, for an `IN` list.
pub fn placeholders(count: usize) -> String {
    (1..=count).map(|n| format!("${n}")).collect::<Vec<_>>().join(", ")
}

/// Runs `sql` with `first` as `$1` onwards, and with its `?` standing for the list of `ids`.
pub async fn rows_in<T>(
    db: &mut Connection,
    sql: &'static str,
    first: &[i64],
    ids: &[i64],
) -> sqlx::Result<Vec<T>>
where
    T: for<'r> sqlx::FromRow<'r, sqlx::any::AnyRow> + Send + Unpin,
{
    let mut rows = Vec::new();
    for ids in ids.chunks(200) {
        let list: Vec<String> = (1..=ids.len()).map(|n| format!("${}", first.len() + n)).collect();
        let query = sqlx::query_as(sqlx::AssertSqlSafe(sql.replace('?', &list.join(", "))));
        rows.extend(
            first
                .iter()
                .chain(ids)
                .fold(query, |query, value| query.bind(*value))
                .fetch_all(&mut *db)
                .await?,
        );
    }
    Ok(rows)
}

impl From<sqlx::Error> for ApiError {
    fn from(error: sqlx::Error) -> ApiError {
        super::fault(format!("database: {error}"))
    }
}
