//! sqlx's queries, taking and giving [`Column`]s.

use super::columns::{Column, FromRow, ToColumn, get};
use crate::api::ApiError;
use crate::server::platform::fault;
use futures::FutureExt;
use futures::future::BoxFuture;
use sqlx::any::{AnyArguments, AnyQueryResult, AnyRow};
use sqlx::{Any, Executor, SqlSafeStr};

pub type Connection = sqlx::AnyConnection;

#[must_use]
pub struct Query<T> {
    inner: sqlx::query::Query<'static, Any, AnyArguments>,
    read: fn(&AnyRow) -> sqlx::Result<T>,
}

pub fn query(sql: impl SqlSafeStr) -> Query<()> {
    Query { inner: sqlx::query(sql), read: |_| Ok(()) }
}

pub fn query_as<T: FromRow>(sql: impl SqlSafeStr) -> Query<T> {
    Query { inner: sqlx::query(sql), read: T::from_row }
}

pub fn query_scalar<T: Column>(sql: impl SqlSafeStr) -> Query<T> {
    Query { inner: sqlx::query(sql), read: |row| get(row, 0) }
}

type Pending<'c, T> = BoxFuture<'c, sqlx::Result<T>>;

impl<'c, T: Send + 'c> Query<T> {
    pub fn bind(self, value: impl ToColumn) -> Self {
        Query { inner: self.inner.bind(value.store()), ..self }
    }

    pub fn execute(self, db: impl Executor<'c, Database = Any> + 'c) -> Pending<'c, AnyQueryResult> {
        db.execute(self.inner)
    }

    /// For rows that are read column by column.
    pub fn fetch_rows(self, db: impl Executor<'c, Database = Any> + 'c) -> Pending<'c, Vec<AnyRow>> {
        db.fetch_all(self.inner)
    }

    pub fn fetch_all(self, db: impl Executor<'c, Database = Any> + 'c) -> Pending<'c, Vec<T>> {
        db.fetch_all(self.inner).map(move |rows| rows?.iter().map(self.read).collect()).boxed()
    }

    pub fn fetch_optional(self, db: impl Executor<'c, Database = Any> + 'c) -> Pending<'c, Option<T>> {
        db.fetch_optional(self.inner).map(move |row| row?.as_ref().map(self.read).transpose()).boxed()
    }

    pub fn fetch_one(self, db: impl Executor<'c, Database = Any> + 'c) -> Pending<'c, T> {
        db.fetch_one(self.inner).map(move |row| (self.read)(&row?)).boxed()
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
    T: FromRow + Send,
{
    let mut rows = Vec::new();
    for ids in ids.chunks(200) {
        let list: Vec<String> = (1..=ids.len()).map(|n| format!("${}", first.len() + n)).collect();
        let query = query_as(sqlx::AssertSqlSafe(sql.replace('?', &list.join(", "))));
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
        fault(format!("database: {error}"))
    }
}
