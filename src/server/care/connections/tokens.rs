//! An administrator issues and revokes API tokens.

use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::auth::api_token::Scope;
use crate::server::platform::db::{query_as, query_scalar, row};
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, Write};
use domain::code::Code;
use domain::time::Timestamp;

row! {
    /// Whom a token or a webhook can belong to: a department, a hospital, or with neither a whole region.
    #[derive(Clone)]
    pub struct Owner {
        pub region: i64,
        pub department: Option<String>,
        pub hospital: Option<i64>,
        pub label: String,
    }
}

impl Owner {
    /// Its value in a form.
    pub fn key(&self) -> String {
        match (self.hospital, &self.department) {
            (Some(hospital), _) => format!("hospital:{hospital}"),
            (_, Some(department)) => format!("department:{}:{department}", self.region),
            _ => format!("region:{}", self.region),
        }
    }
}

pub async fn owners(app: &App, admin: &Admin) -> Result<Vec<Owner>> {
    let sql = "SELECT * FROM (
                   SELECT a.region_id AS region, c.department, CAST(NULL AS BIGINT) AS hospital, c.department AS label
                   FROM crews c JOIN areas a ON a.id = c.area_id WHERE c.retired_at IS NULL
                   UNION SELECT a.region_id, NULL, h.id, h.name
                   FROM hospitals h JOIN areas a ON a.id = h.area_id WHERE h.retired_at IS NULL
                   UNION SELECT id, NULL, NULL, name || '全体' FROM regions WHERE retired_at IS NULL
               ) owners WHERE $1 IS NULL OR region = $1 ORDER BY region, COALESCE(hospital, 0), label";
    Ok(query_as(sql).bind(admin.region()).fetch_all(app.db.pool()).await?)
}

row! {
    pub struct Issued {
        pub id: i64,
        pub name: String,
        pub scope: Scope,
        pub owner: String,
        pub created_at: Timestamp,
    }
}

pub async fn list(app: &App, admin: &Admin) -> Result<Vec<Issued>> {
    let sql = "SELECT t.id, t.name, t.scope, t.created_at, COALESCE(t.department, h.name) AS owner
               FROM api_tokens t LEFT JOIN hospitals h ON h.id = t.hospital_id
               WHERE t.retired_at IS NULL AND ($1 IS NULL OR t.region_id = $1) ORDER BY t.id";
    Ok(query_as(sql).bind(admin.region()).fetch_all(app.db.pool()).await?)
}

/// Returns the token, which is never shown again. `owner` is one of [`owners`].
pub async fn issue(app: &App, admin: &Admin, name: &str, scope: Scope, owner: &Owner) -> Result<String> {
    let (mut write, secret) = (Write::begin(app).await?, format!("hanso_{}", token::new()));
    let id: i64 = query_scalar(
        "INSERT INTO api_tokens (region_id, name, token_hash, scope, department, hospital_id, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING id",
    )
    .bind(owner.region)
    .bind(name)
    .bind(token::hash(&secret))
    .bind(scope)
    .bind(owner.department.clone())
    .bind(owner.hospital)
    .bind(write.now)
    .fetch_one(write.db())
    .await?;
    write.audit(
        &admin.who_in(Some(owner.region)),
        Action::Create,
        format!("token:{id} {name} [{}] {}", scope.code(), owner.label),
    );
    write.commit().await?;
    Ok(secret)
}

pub async fn revoke(app: &App, admin: &Admin, id: i64) -> Result<()> {
    let sql = "UPDATE api_tokens SET retired_at = $1
               WHERE id = $2 AND ($3 IS NULL OR region_id = $3) RETURNING region_id";
    retire(app, admin, sql, "token", id).await
}

/// `sql` takes the time, the id and the administrator's region, and returns the row's region.
pub(super) async fn retire(app: &App, admin: &Admin, sql: &'static str, kind: &str, id: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let region =
        query_scalar(sql).bind(write.now).bind(id).bind(admin.region()).fetch_optional(write.db()).await?;
    write.audit(
        &admin.who_in(Some(region.ok_or(ErrorCode::NotFound)?)),
        Action::Retire,
        format!("{kind}:{id}"),
    );
    write.commit().await
}
