//! People who sign in.

use crate::api::Result;
use crate::server::platform::db::{Connection, code_columns, query_as, query_scalar, row};
use crate::server::platform::token;
use crate::server::records::audit::Who;
use domain::code::codes;
use webauthn_rs::prelude::Uuid;

codes! {
    pub enum Role {
        Hospital = "hospital", "医療機関";
        Dispatcher = "dispatcher", "指令員";
        Council = "council", "メディカルコントロール協議会";
        Department = "department", "消防本部";
        Admin = "admin", "管理者";
    }
}
code_columns!(Role);

impl Role {
    pub fn home(self) -> &'static str {
        match self {
            Role::Hospital => "/hospital",
            Role::Dispatcher => "/dispatch",
            Role::Council | Role::Department => "/reports",
            Role::Admin => "/admin",
        }
    }
}

row! {
    /// A user who may sign in. Holding one proves nothing; a [`super::User`] does.
    #[derive(Clone)]
    pub struct Account {
        pub id: i64,
        pub login: String,
        pub name: String,
        pub role: Role,
        pub handle: String,
        /// The user's own address, or else their hospital's.
        pub mail: Option<String>,
        pub hospital_id: Option<i64>,
        pub region_id: Option<i64>,
        pub department: Option<String>,
        /// The hospital's name, or the region's.
        pub organisation: String,
    }
}

impl Account {
    /// `None` once the user, or their hospital or region, is retired.
    pub async fn active(db: &mut Connection, id: i64) -> Result<Option<Account>> {
        Ok(query_as(
            "SELECT u.id, u.login, u.name, u.role, u.handle, u.hospital_id, u.department, r.id AS region_id,
                    COALESCE(u.mail, h.mail) AS mail,
                    COALESCE(h.name, r.name, 'システム管理') AS organisation
             FROM users u
             LEFT JOIN hospitals h ON h.id = u.hospital_id
             LEFT JOIN areas a ON a.id = h.area_id
             LEFT JOIN regions r ON r.id = COALESCE(a.region_id, u.region_id)
             WHERE u.id = $1 AND COALESCE(u.retired_at, h.retired_at, r.retired_at) IS NULL",
        )
        .bind(id)
        .fetch_optional(db)
        .await?)
    }

    pub async fn by_login(db: &mut Connection, login: &str) -> Result<Option<Account>> {
        let Some(login) = parse_login(login) else { return Ok(None) };
        let id = query_scalar("SELECT id FROM users WHERE login = $1").bind(login).fetch_optional(&mut *db);
        match id.await? {
            Some(id) => Account::active(db, id).await,
            None => Ok(None),
        }
    }

    pub fn who(&self, address: impl ToString) -> Who {
        Who { actor: format!("user:{}", self.id), region: self.region_id, address: address.to_string() }
    }
}

/// User names are the same in either case and width.
pub fn parse_login(typed: &str) -> Option<String> {
    let login = domain::number::narrow(typed).to_ascii_lowercase();
    let is_plain = login.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.@".contains(&b));
    (is_plain && (3..=64).contains(&login.len())).then_some(login)
}

pub fn new_handle() -> String {
    Uuid::from_bytes(token::random_bytes()).to_string()
}
