//! Copies every row between SQLite and PostgreSQL. The tables are read from the SQLite side's
//! schema, so a new table or column needs no change here.

use crate::server::platform::db::{Connection, Db, values};
use anyhow::{Context, bail};
use futures::TryStreamExt;
use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, Executor, Row};

/// Few, since a row can be a photo.
const ROWS_AT_ONCE: usize = 25;

struct Table {
    name: String,
    /// Name and declared type.
    columns: Vec<(String, String)>,
    /// Whether the database hands out its ids.
    is_numbered: bool,
}

/// In the order that they were made, which puts each after those that it refers to.
async fn tables(sqlite: &Db) -> sqlx::Result<Vec<Table>> {
    let sql = "SELECT name, sql FROM sqlite_schema
               WHERE type = 'table' AND name NOT LIKE 'sqlite%' AND name <> '_sqlx_migrations' ORDER BY rowid";
    let mut tables = Vec::new();
    for (name, definition) in sqlx::query_as::<_, (String, String)>(sql).fetch_all(sqlite.pool()).await? {
        let columns = sqlx::query_as("SELECT name, type FROM pragma_table_info($1)").bind(&name);
        let columns = columns.fetch_all(sqlite.pool()).await?;
        tables.push(Table { name, columns, is_numbered: definition.contains("AUTOINCREMENT") });
    }
    Ok(tables)
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub async fn count_rows(sqlite: &Db) -> sqlx::Result<i64> {
    let mut rows = 0;
    for table in tables(sqlite).await? {
        let count = AssertSqlSafe(format!("SELECT COUNT(*) FROM {}", quoted(&table.name)));
        rows += sqlx::query_scalar::<_, i64>(count).fetch_one(sqlite.pool()).await?;
    }
    Ok(rows)
}

/// As of one moment, and all or nothing. `to` must be freshly migrated to the version of `from`.
pub async fn everything(from: &Db, to: &Db) -> anyhow::Result<()> {
    let tables = tables(if from.is_postgres { to } else { from }).await?;
    let snapshot = if from.is_postgres { "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" } else { "BEGIN" };
    let mut source = from.pool().begin_with(snapshot).await?;
    let mut target = to.begin().await?;
    let postgres = if from.is_postgres { &mut source } else { &mut target };
    postgres.execute("SET LOCAL idle_in_transaction_session_timeout = 0").await?;

    // A migration put a row here.
    target.execute("DELETE FROM audit_head").await?;
    for table in &tables {
        copy_rows(table, &mut source, &mut target)
            .await
            .with_context(|| format!("copying {}", table.name))?;
        if table.is_numbered {
            copy_last_id(&table.name, from.is_postgres, &mut source, &mut target).await?;
        }
    }
    source.rollback().await?;
    Ok(target.commit().await?)
}

async fn copy_rows(table: &Table, source: &mut Connection, target: &mut Connection) -> anyhow::Result<()> {
    let name = quoted(&table.name);
    let columns = table.columns.iter().map(|(name, _)| quoted(name)).collect::<Vec<_>>().join(", ");
    // A row may refer to an earlier one of the same table.
    let order = if table.is_numbered { "ORDER BY id" } else { "" };
    let select = sqlx::query(AssertSqlSafe(format!("SELECT {columns} FROM {name} {order}")));
    let mut batches = select.fetch(source).try_chunks(ROWS_AT_ONCE);
    while let Some(rows) = batches.try_next().await.map_err(|error| error.1)? {
        let sql =
            format!("INSERT INTO {name} ({columns}) VALUES {}", values(rows.len(), table.columns.len()));
        insert(table, sql, &rows, target).await?;
    }
    Ok(())
}

async fn insert(table: &Table, sql: String, rows: &[AnyRow], target: &mut Connection) -> anyhow::Result<()> {
    // Not kept: the driver gives a null double another type than a double, and would remember it.
    let mut insert = sqlx::query(AssertSqlSafe(sql)).persistent(false);
    for row in rows {
        for (index, (name, kind)) in table.columns.iter().enumerate() {
            insert = match kind.as_str() {
                "BIGINT" | "INTEGER" => insert.bind(row.try_get::<Option<i64>, _>(index)?),
                "DOUBLE PRECISION" => insert.bind(row.try_get::<Option<f64>, _>(index)?),
                "TEXT" => insert.bind(row.try_get::<Option<String>, _>(index)?),
                "BLOB" => insert.bind(row.try_get::<Option<Vec<u8>>, _>(index)?),
                _ => bail!("{name} has the unknown type {kind}"),
            };
        }
    }
    insert.execute(target).await?;
    Ok(())
}

/// Not the largest id present, or the number of an erased patient could be given to another.
async fn copy_last_id(
    table: &str,
    is_from_postgres: bool,
    source: &mut Connection,
    target: &mut Connection,
) -> sqlx::Result<()> {
    let (read, write): (_, &[_]) = if is_from_postgres {
        (
            "SELECT pg_sequence_last_value(CAST(pg_get_serial_sequence($1, 'id') AS regclass))",
            &[
                "DELETE FROM sqlite_sequence WHERE name = $1 AND seq <= $2",
                "INSERT INTO sqlite_sequence VALUES ($1, $2)",
            ],
        )
    } else {
        (
            "SELECT MAX(seq) FROM sqlite_sequence WHERE name = $1",
            &["SELECT setval(pg_get_serial_sequence($1, 'id'), $2)"],
        )
    };
    let last: Option<i64> = sqlx::query_scalar(read).bind(table).fetch_one(source).await?;
    for sql in write.iter().filter(|_| last > Some(0)) {
        sqlx::query(*sql).bind(table).bind(last).execute(&mut *target).await?;
    }
    Ok(())
}
