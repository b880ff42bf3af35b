//! The SQL for every register. Table and column names come only from `registers.rs`.

use super::columns::{Kind, Register};
use super::{Record, Values};
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::platform::db::get;
use crate::server::platform::db::{Connection, placeholders};
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use crate::server::records::App;
use domain::code::Code;
use domain::time::Timestamp;
use sqlx::any::{AnyArguments, AnyRow};
use sqlx::{Arguments, AssertSqlSafe, Row};

/// Every read goes through here, and so is confined to the administrator's region.
pub async fn select(
    db: &mut Connection,
    admin: &Admin,
    register: &Register,
    id: Option<i64>,
) -> Result<Vec<Record>> {
    let Register { table, joins, label, .. } = register;
    let role = register.role.map(|role| format!("AND t.role = '{}'", role.code())).unwrap_or_default();
    let sql = format!(
        "SELECT t.*, {label} AS label, r.id AS region FROM {table} t {joins}
         WHERE ($1 IS NULL OR r.id = $1) AND t.id BETWEEN $2 AND $3 {role} ORDER BY t.id"
    );
    let query = sqlx::query(AssertSqlSafe(sql))
        .bind(admin.region())
        .bind(id.unwrap_or(0))
        .bind(id.unwrap_or(i64::MAX));
    query.fetch_all(db).await?.iter().map(|row| Ok(record(register, row)?)).collect()
}

fn record(register: &Register, row: &AnyRow) -> sqlx::Result<Record> {
    let mut values = Values::new();
    for column in register.columns {
        let text = match column.kind {
            Kind::Whole(..) | Kind::Flag | Kind::Parent(_) => {
                row.try_get::<Option<i64>, _>(column.name)?.map(|n| n.to_string())
            }
            Kind::Degrees(..) => row.try_get::<Option<f64>, _>(column.name)?.map(|n| n.to_string()),
            _ => row.try_get(column.name)?,
        };
        values.insert(column.name, text.unwrap_or_default());
    }
    Ok(Record {
        id: row.try_get("id")?,
        label: row.try_get("label")?,
        region: row.try_get("region")?,
        retired_at: get(row, "retired_at")?,
        values,
    })
}

/// Columns and their values, for an insert or an update.
#[derive(Default)]
pub struct Assignments {
    names: Vec<&'static str>,
    arguments: AnyArguments,
}

impl Assignments {
    pub fn of(register: &Register, values: &Values) -> sqlx::Result<Assignments> {
        let mut all = Assignments::default();
        for column in register.columns {
            let text = values.get(column.name).cloned().unwrap_or_default();
            match column.kind {
                Kind::Whole(..) | Kind::Flag | Kind::Parent(_) => {
                    all.add(column.name, text.parse::<i64>().ok())
                }
                Kind::Degrees(..) => all.add(column.name, text.parse::<f64>().ok()),
                Kind::Text => all.add(column.name, text),
                _ => all.add(column.name, Some(text).filter(|text| !text.is_empty())),
            }?;
        }
        Ok(all)
    }

    pub fn add<T>(&mut self, name: &'static str, value: T) -> sqlx::Result<()>
    where
        T: for<'q> sqlx::Encode<'q, sqlx::Any> + sqlx::Type<sqlx::Any>,
    {
        self.names.push(name);
        self.arguments.add(value).map_err(sqlx::Error::Encode)
    }

    pub async fn insert(self, db: &mut Connection, register: &Register) -> sqlx::Result<i64> {
        let (names, values) = (self.names.join(", "), placeholders(self.names.len()));
        let sql = format!("INSERT INTO {} ({names}) VALUES ({values}) RETURNING id", register.table);
        sqlx::query_scalar_with(AssertSqlSafe(sql), self.arguments).fetch_one(db).await
    }

    pub async fn update(mut self, db: &mut Connection, register: &Register, id: i64) -> sqlx::Result<i64> {
        let set: Vec<String> = (1..).zip(&self.names).map(|(n, name)| format!("{name} = ${n}")).collect();
        let sql = format!("UPDATE {} SET {} WHERE id = ${}", register.table, set.join(", "), set.len() + 1);
        self.add("id", id)?;
        sqlx::query_with(AssertSqlSafe(sql), self.arguments).execute(db).await.map(|_| id)
    }
}

pub async fn set_retired(
    db: &mut Connection,
    register: &Register,
    id: i64,
    at: Option<Timestamp>,
) -> sqlx::Result<i64> {
    let mut retirement = Assignments::default();
    retirement.add("retired_at", at.map(|at| at.0))?;
    retirement.update(db, register, id).await
}

pub fn assign_qr_token(app: &App, crew: &mut Assignments) -> Result<()> {
    let token = token::new();
    crew.add("token_hash", token::hash(&token))?;
    Ok(crew.add("sealed_token", app.keys.seal_json(Sealed::CREW_TOKEN, &token)?)?)
}
