use super::users::Account;
use super::{User, Visitor};
use crate::api::{ErrorCode, Result};
use crate::server::records::audit::Who;
use crate::server::records::{App, Kind};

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

    /// For the living region. The demo lets anyone sign in as these users, and nothing else has them.
    pub async fn in_demo(app: &App, hospital: i64) -> Result<Staff> {
        let account = Account::by_login(&mut *app.db.read().await?, &format!("hospital{hospital}")).await?;
        let account =
            account.filter(|account| app.kind == Kind::Demo && account.hospital_id == Some(hospital));
        Ok(Staff { user: User::fictional(account.ok_or(ErrorCode::NotFound)?, app.now()), hospital })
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
