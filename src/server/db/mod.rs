//! SQLite or PostgreSQL behind one SQL text, through sqlx's `Any` driver.

mod columns;
mod connect;
mod migrations;

use crate::api::ApiError;
use sqlx::pool::PoolConnection;
use sqlx::{Any, AnyPool, Transaction};

pub(super) use columns::row;

pub type Connection = sqlx::AnyConnection;

pub struct Db {
    readers: AnyPool,
    /// With SQLite, a single connection, so that writers queue here instead of polling its lock.
    writers: AnyPool,
    file: Option<connect::OpenFile>,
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

/// `($1, $2), ($3, $4)`, to insert several rows in one round trip.
pub fn values(rows: usize, columns: usize) -> String {
    let row = |row| (1..=columns).map(|n| format!("${}", row * columns + n)).collect::<Vec<_>>().join(", ");
    (0..rows).map(|n| format!("({})", row(n))).collect::<Vec<_>>().join(", ")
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
