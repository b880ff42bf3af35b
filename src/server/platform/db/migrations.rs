//! The schema, embedded. Add a migration to both folders; never edit a released one.

use super::Db;
use super::query::query_scalar;
use anyhow::{Context, bail};
use sqlx::SqlStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

macro_rules! in_both_dialects {
    ($($name:literal),+) => {
        &[$((
            $name,
            include_str!(concat!("../../../../migrations/sqlite/", $name, ".sql")),
            include_str!(concat!("../../../../migrations/postgres/", $name, ".sql")),
        )),+]
    };
}

const MIGRATIONS: &[(&str, &str, &str)] = in_both_dialects!(
    "0001_core",
    "0002_accounts_and_messages",
    "0003_rules",
    "0004_dispatch",
    "0005_reports_and_connections",
    "0006_announcement",
    "0007_second_phone",
    "0008_tonight_and_routes",
    "0009_positions"
);

const NEWER: &str = "this database was written by a newer release of Hanso. Install that release";

impl Db {
    pub async fn migrate(&self) -> anyhow::Result<()> {
        self.migrate_to(MIGRATIONS.len()).await
    }

    /// How many migrations have been applied.
    pub async fn version(&self) -> sqlx::Result<usize> {
        let newest = query_scalar::<i64>("SELECT COALESCE(MAX(version), 0) FROM _sqlx_migrations");
        Ok(newest.fetch_one(self.pool()).await? as usize)
    }

    pub async fn migrate_to(&self, version: usize) -> anyhow::Result<()> {
        let wanted = MIGRATIONS.get(..version).context(NEWER)?;
        let migrations = (1..).zip(wanted).map(|(version, &(name, sqlite, postgres))| {
            let sql = SqlStr::from_static(if self.is_postgres { postgres } else { sqlite });
            Migration::new(version, name.into(), MigrationType::Simple, sql, false)
        });
        match Migrator::with_migrations(migrations.collect()).run(self.writer()).await {
            Err(MigrateError::VersionMissing(_)) => bail!(NEWER),
            other => Ok(other?),
        }
    }
}
