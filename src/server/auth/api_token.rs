//! Another system, holding a token that an administrator issued.

use super::Visitor;
use crate::api::{ApiError, ErrorCode, Result};
use crate::server::platform::db::{code_columns, query_as};
use crate::server::platform::token;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, reads};
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use domain::code::{Code, codes};

codes! {
    pub enum Scope {
        Cases = "cases", "患者の登録・修正（消防本部）";
        Activity = "activity", "活動記録の読み取り（消防本部）";
        Confirmed = "confirmed", "受入確定した患者の読み取り（医療機関）";
    }
}
code_columns!(Scope);

pub struct ApiToken {
    who: Who,
    region: i64,
    scope: Scope,
    department: Option<String>,
    hospital: Option<i64>,
}

impl ApiToken {
    pub fn who(&self) -> &Who {
        &self.who
    }

    pub fn region(&self) -> i64 {
        self.region
    }

    /// Only a token of the `confirmed` scope has one.
    pub fn hospital(&self) -> Option<i64> {
        self.hospital
    }

    pub fn require(&self, scope: Scope) -> Result<()> {
        let refusal = || {
            ErrorCode::Forbidden
                .saying(format!("この操作には、スコープ {} のトークンが必要です。", scope.code()))
        };
        (self.scope == scope).then_some(()).ok_or_else(refusal)
    }

    pub fn department_for(&self, scope: Scope) -> Result<String> {
        self.require(scope)?;
        Ok(self.department.clone().ok_or(ErrorCode::Forbidden)?)
    }
}

impl FromRequestParts<App> for ApiToken {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &App) -> Result<ApiToken> {
        let visitor = Visitor::of(app, request);
        let found = query_as(
            "SELECT t.id, t.region_id, t.scope, t.department, t.hospital_id
             FROM api_tokens t JOIN regions r ON r.id = t.region_id LEFT JOIN hospitals h ON h.id = t.hospital_id
             WHERE t.token_hash = $1 AND COALESCE(t.retired_at, h.retired_at, r.retired_at) IS NULL",
        );
        let found = found.bind(token::hash(&visitor.bearer)).fetch_optional(app.db.pool()).await?;
        let (id, region, scope, department, hospital): (i64, i64, Scope, _, _) =
            found.ok_or_else(|| ErrorCode::SignedOut.saying("APIトークンがないか、無効になっています。"))?;
        app.limits.api.check(&id)?;
        let who =
            Who { actor: format!("token:{id}"), region: Some(region), address: visitor.address.to_string() };
        reads::record(app, &who, Action::UseApi, format!("{} {:.100}", request.method, request.uri.path()))
            .await?;
        Ok(ApiToken { who, region, scope, department, hospital })
    }
}
