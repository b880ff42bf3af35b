//! The schema, embedded. Add a migration to both folders; never edit a released one.

use super::Db;
use anyhow::bail;
use sqlx::SqlStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

macro_rules! in_both_dialects {
    ($($name:literal),+) => {
        &[$((
            $name,
            include_str!(concat!("../../../migrations/sqlite/", $name, ".sql")),
            include_str!(concat!("../../../migrations/postgres/", $name, ".sql")),
        )),+]
    };
}

const MIGRATIONS: &[(&str, &str, &str)] = in_both_dialects!(
    "0001_core",
    "0002_accounts_and_messages",
    "0003_rules",
    "0004_dispatch",
    "0005_reports_and_connections"
);

impl Db {
    pub async fn migrate(&self) -> anyhow::Result<()> {
        let migrations = (1..).zip(MIGRATIONS).map(|(version, &(name, sqlite, postgres))| {
            let sql = SqlStr::from_static(if self.is_postgres { postgres } else { sqlite });
            Migration::new(version, name.into(), MigrationType::Simple, sql, false)
        });
        match Migrator::with_migrations(migrations.collect()).run(self.writer()).await {
            Err(MigrateError::VersionMissing(_)) => {
                bail!("this database was written by a newer release of Hanso. Install that release")
            }
            other => Ok(other?),
        }
    }
}
