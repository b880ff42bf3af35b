use super::{User, Visitor};
use crate::api::{ErrorCode, Result};
use crate::server::records::App;
use crate::server::records::audit::Who;

/// Signed in for a hospital.
#[derive(Clone)]
pub struct Staff {
    user: User,
    hospital: i64,
}

impl Staff {
    pub async fn of(app: &App, visitor: &Visitor) -> Result<Staff> {
        let user = User::of(app, visitor).await?;
        let refusal = || ErrorCode::Forbidden.saying("この画面は医療機関のアカウントでのみ使えます。");
        Ok(Staff { hospital: user.account().hospital_id.ok_or_else(refusal)?, user })
    }

    pub fn hospital(&self) -> i64 {
        self.hospital
    }

    pub fn user(&self) -> &User {
        &self.user
    }

    pub fn who(&self) -> &Who {
        self.user.who()
    }
}
