use super::{Role, User, Visitor};
use crate::api::{ErrorCode, Result};
use crate::server::records::App;
use crate::server::records::audit::Who;

/// Administers one region or all of them. No use case that takes one returns patient content.
#[derive(Clone)]
pub struct Admin {
    user: Option<i64>,
    who: Who,
}

impl Admin {
    pub async fn of(app: &App, visitor: &Visitor) -> Result<Admin> {
        match User::of(app, visitor).await? {
            user if user.account().role == Role::Admin => {
                Ok(Admin { user: Some(user.account().id), who: user.who().clone() })
            }
            _ => Err(ErrorCode::Forbidden.saying("この画面は管理者のアカウントでのみ使えます。")),
        }
    }

    /// Whoever runs a command on the server already holds the key and the database.
    pub fn at_console() -> Admin {
        Admin { user: None, who: Who::system() }
    }

    /// `None` for an administrator of every region.
    pub fn region(&self) -> Option<i64> {
        self.who.region
    }

    pub fn is_user(&self, id: i64) -> bool {
        self.user == Some(id)
    }

    pub fn who(&self) -> &Who {
        &self.who
    }

    /// Files an entry under the region that it touches, so that its administrators see it.
    pub fn who_in(&self, region: Option<i64>) -> Who {
        Who { region: region.or(self.who.region), ..self.who.clone() }
    }
}
