//! Rules are kept in versions: drafted, put into effect, approved.

use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::directory::registers::REGIONS;
use crate::server::care::directory::{self, columns};
use crate::server::platform::db::{Connection, code_columns, query, query_as, query_scalar, row};
use crate::server::records::audit::Action;
use crate::server::records::{App, Write};
use domain::code::{Code, codes};
use domain::time::Timestamp;

codes! {
    pub enum Phase {
        Draft = "draft", "下書き";
        InEffect = "in_effect", "適用中";
        Past = "past", "過去の版";
    }
}
code_columns!(Phase);

row! {
    /// Its body never changes once it has left draft, so a case can name it.
    #[derive(Clone)]
    pub struct Version {
        pub id: i64,
        pub region_id: i64,
        /// A protocol's stage, or `standard`.
        pub kind: String,
        pub phase: Phase,
        pub title: String,
        pub created_at: Timestamp,
        pub approved_at: Option<Timestamp>,
        pub approved_by: String,
    }
}

const COLUMNS: &str = "id, region_id, kind, phase, title, created_at, approved_at, approved_by";

pub async fn body(db: &mut Connection, id: i64) -> Result<String> {
    Ok(query_scalar("SELECT body FROM rule_versions WHERE id = $1").bind(id).fetch_one(db).await?)
}

/// Newest first.
pub async fn versions(db: &mut Connection, region: i64, kind: &str) -> Result<Vec<Version>> {
    let sql = sqlx::AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM rule_versions WHERE region_id = $1 AND kind = $2 ORDER BY id DESC"
    ));
    Ok(query_as(sql).bind(region).bind(kind).fetch_all(db).await?)
}

pub async fn in_effect(db: &mut Connection, region: i64, kind: &str) -> Result<Option<Version>> {
    Ok(versions(db, region, kind).await?.into_iter().find(|version| version.phase == Phase::InEffect))
}

/// Another region's version is simply not found.
pub async fn find(db: &mut Connection, admin: &Admin, id: i64) -> Result<Version> {
    let sql = sqlx::AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM rule_versions WHERE id = $1 AND ($2 IS NULL OR region_id = $2)"
    ));
    Ok(query_as(sql).bind(id).bind(admin.region()).fetch_optional(db).await?.ok_or(ErrorCode::NotFound)?)
}

/// Saves a checked body as a new draft. An edit `replaces` the draft that it began from, and is
/// refused if someone else has replaced that meanwhile.
pub(super) async fn draft(
    app: &App,
    admin: &Admin,
    region: i64,
    kind: &str,
    title: &str,
    body: &str,
    replaces: Option<&Version>,
) -> Result<i64> {
    let mut write = Write::begin(app).await?;
    directory::find(write.db(), admin, &REGIONS, region).await?;
    if let Some(old) = replaces.filter(|old| old.phase == Phase::Draft) {
        let delete =
            query("DELETE FROM rule_versions WHERE id = $1 AND phase = $2").bind(old.id).bind(Phase::Draft);
        if delete.execute(write.db()).await?.rows_affected() == 0 {
            return Err(ErrorCode::Conflict.into());
        }
    }
    let id = query_scalar(
        "INSERT INTO rule_versions (region_id, kind, phase, title, body, created_at)
         VALUES ($1, $2, $3, $4, $5, $6) RETURNING id",
    )
    .bind(region)
    .bind(kind)
    .bind(Phase::Draft)
    .bind(title.replace('\0', ""))
    .bind(body)
    .bind(write.now)
    .fetch_one(write.db())
    .await?;
    write.audit(&admin.who_in(Some(region)), Action::DraftRules, format!("{kind}:{id}"));
    write.commit().await?;
    Ok(id)
}

pub enum Decision<'a> {
    PutIntoEffect,
    /// Takes a version out of effect, or throws a draft away.
    Withdraw,
    /// Records who approved it, such as the medical control council and its meeting.
    Approve(&'a str),
}

pub async fn decide(app: &App, admin: &Admin, id: i64, decision: Decision<'_>) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let version = find(write.db(), admin, id).await?;
    let set_phase =
        |phase: Phase| query("UPDATE rule_versions SET phase = $1 WHERE id = $2").bind(phase.code()).bind(id);
    let (action, query) = match decision {
        Decision::PutIntoEffect => {
            let retire = query(
                "UPDATE rule_versions SET phase = $1 WHERE region_id = $2 AND kind = $3 AND phase = $4",
            );
            retire
                .bind(Phase::Past)
                .bind(version.region_id)
                .bind(&version.kind)
                .bind(Phase::InEffect)
                .execute(write.db())
                .await?;
            (Action::ApplyRules, set_phase(Phase::InEffect))
        }
        Decision::Withdraw if version.phase == Phase::Draft => {
            (Action::WithdrawRules, query("DELETE FROM rule_versions WHERE id = $1").bind(id))
        }
        Decision::Withdraw => (Action::WithdrawRules, set_phase(Phase::Past)),
        Decision::Approve(by) => {
            let by = columns::Column::required("by", "承認した協議会", columns::Kind::Text).parse(by);
            let update = query("UPDATE rule_versions SET approved_at = $1, approved_by = $2 WHERE id = $3");
            (
                Action::ApproveRules,
                update
                    .bind(write.now)
                    .bind(by.map_err(|problem| ErrorCode::Invalid.saying(problem))?)
                    .bind(id),
            )
        }
    };
    query.execute(write.db()).await?;
    write.audit(
        &admin.who_in(Some(version.region_id)),
        action,
        format!("{}:{id} {}", version.kind, version.title),
    );
    write.commit().await
}
