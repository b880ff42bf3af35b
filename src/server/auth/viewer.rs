//! Someone who may read reports, and whose figures they see.

use super::{Role, User, Visitor};
use crate::api::{ErrorCode, Result};
use crate::server::records::App;

pub enum Purview {
    Region,
    Hospital(i64),
    Department(String),
}

pub struct Viewer {
    user: User,
    region: i64,
    purview: Purview,
}

impl Viewer {
    pub async fn of(app: &App, visitor: &Visitor) -> Result<Viewer> {
        let user = User::of(app, visitor).await?;
        let account = user.account();
        let purview = match account.role {
            Role::Council => Some(Purview::Region),
            Role::Hospital => account.hospital_id.map(Purview::Hospital),
            Role::Department => account.department.clone().map(Purview::Department),
            Role::Dispatcher | Role::Admin => None,
        };
        let refusal =
            || ErrorCode::Forbidden.saying("統計は、協議会・医療機関・消防本部のアカウントで表示できます。");
        let (purview, region) = purview.zip(account.region_id).ok_or_else(refusal)?;
        Ok(Viewer { user, region, purview })
    }

    pub fn region(&self) -> i64 {
        self.region
    }

    pub fn purview(&self) -> &Purview {
        &self.purview
    }

    pub fn organisation(&self) -> &str {
        let account = self.user.account();
        account.department.as_ref().unwrap_or(&account.organisation)
    }
}
