//! The dispatch centre, and the commander at a scene to whom it lends a link.

use super::{Role, User, Visitor};
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::query_as;
use crate::server::platform::token;
use crate::server::records::App;
use crate::server::records::audit::Who;
use domain::time::DAY;

/// Signed in for a region's dispatch centre.
#[derive(Clone)]
pub struct Dispatcher {
    user: User,
    region: i64,
}

impl Dispatcher {
    pub async fn of(app: &App, visitor: &Visitor) -> Result<Dispatcher> {
        let user = User::of(app, visitor).await?;
        let region = user.account().region_id.filter(|_| user.account().role == Role::Dispatcher);
        Ok(Dispatcher {
            region: region
                .ok_or_else(|| ErrorCode::Forbidden.saying("この画面は指令員のアカウントでのみ使えます。"))?,
            user,
        })
    }

    pub fn region(&self) -> i64 {
        self.region
    }

    pub fn user(&self) -> &User {
        &self.user
    }

    pub fn who(&self) -> &Who {
        self.user.who()
    }
}

/// Holds one incident's read-only link. It ends a day after the incident, if not revoked sooner.
pub struct Commander {
    incident: i64,
    region: i64,
}

impl Commander {
    pub async fn from_token(app: &App, link: &str) -> Result<Commander> {
        let sql = "SELECT id, region_id FROM incidents WHERE link_hash = $1 AND (closed_at IS NULL OR closed_at > $2)";
        let found =
            query_as(sql).bind(token::hash(link)).bind(app.now() - DAY).fetch_optional(app.db.pool()).await?;
        let (incident, region) = found.ok_or_else(|| {
            ErrorCode::Forbidden.saying("このリンクは無効です。指令室に新しいリンクを依頼してください。")
        })?;
        Ok(Commander { incident, region })
    }

    pub fn incident(&self) -> i64 {
        self.incident
    }

    pub fn region(&self) -> i64 {
        self.region
    }

    pub fn who(&self) -> Who {
        Who {
            actor: format!("commander:{}", self.incident),
            region: Some(self.region),
            address: String::new(),
        }
    }
}
