//! A person's passkeys, password and signed-in devices: listing and removing them.

use super::sessions::{self, IDLE_LIMIT, LONGEST};
use super::{User, authenticator, passwords};
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_as, query_scalar, row};
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write};
use domain::time::Timestamp;

row! {
    pub struct Device {
        pub id: i64,
        pub device: String,
        pub created_at: Timestamp,
        pub used_at: Timestamp,
    }
}

pub struct Credentials {
    pub passkeys: Vec<Device>,
    pub sessions: Vec<Device>,
    /// `None` when there is no password.
    pub recovery_codes_left: Option<i64>,
}

pub async fn list(app: &App, user: &User) -> Result<Credentials> {
    let (id, now) = (user.account().id, app.now());
    let mut db = app.db.read().await?;
    let passkeys =
        query_as("SELECT id, device, created_at, used_at FROM passkeys WHERE user_id = $1 ORDER BY id");
    let sessions = query_as(
        "SELECT id, device, created_at, seen_at AS used_at FROM sessions
         WHERE user_id = $1 AND seen_at > $2 AND created_at > $3 ORDER BY id",
    );
    let codes = query_scalar(
        "SELECT (SELECT COUNT(*) FROM recovery_codes WHERE user_id = $1) FROM passwords WHERE id = $1",
    );
    Ok(Credentials {
        passkeys: passkeys.bind(id).fetch_all(&mut *db).await?,
        sessions: sessions.bind(id).bind(now - IDLE_LIMIT).bind(now - LONGEST).fetch_all(&mut *db).await?,
        recovery_codes_left: codes.bind(id).fetch_optional(&mut *db).await?,
    })
}

pub async fn end_session(app: &App, user: &User, session: i64) -> Result<()> {
    let mut write = Write::begin(app).await?;
    if sessions::end(&mut write, user.account().id, |id, _| id == session).await? {
        write.audit(user.who(), Action::SignOut, format!("session:{session}"));
    }
    write.commit().await
}

/// Also signs out whatever signed in with it, since a passkey is usually removed for being lost.
pub async fn remove_passkey(app: &App, user: &User, passkey: i64) -> Result<()> {
    user.require_fresh(app.now())?;
    let id = user.account().id;
    let mut write = Write::begin(app).await?;
    let delete = query("DELETE FROM passkeys WHERE id = $1 AND user_id = $2").bind(passkey).bind(id);
    if delete.execute(write.db()).await?.rows_affected() == 0 {
        return Ok(());
    }
    let used_it = |session, method: &str| method == format!("passkey:{passkey}") && session != user.session();
    sessions::end(&mut write, id, used_it).await?;
    write.audit(user.who(), Action::RemovePasskey, format!("passkey:{passkey}"));
    commit_unless_locked_out(write, id).await
}

pub async fn remove_password(app: &App, user: &User) -> Result<()> {
    user.require_fresh(app.now())?;
    let mut write = Write::begin(app).await?;
    passwords::remove(&mut write, user.account().id).await?;
    write.audit(user.who(), Action::RemovePassword, "");
    commit_unless_locked_out(write, user.account().id).await
}

async fn commit_unless_locked_out(mut write: Write, user: i64) -> Result<()> {
    let sql = "SELECT (SELECT COUNT(*) FROM passkeys WHERE user_id = $1)
               + (SELECT COUNT(*) FROM passwords WHERE id = $1)";
    if query_scalar::<i64>(sql).bind(user).fetch_one(write.db()).await? == 0 {
        return Err(ErrorCode::Conflict
            .saying("最後のログイン方法は削除できません。先に別のパスキーかパスワードを登録してください。"));
    }
    write.commit().await
}

/// Signs a user out everywhere and voids their unused invitations and reset links.
pub async fn shut_out(write: &mut Write, user: i64) -> Result<()> {
    for sql in [
        "DELETE FROM sessions WHERE user_id = $1",
        "DELETE FROM push_subscriptions WHERE user_id = $1",
        "DELETE FROM invitations WHERE user_id = $1",
        "DELETE FROM password_resets WHERE user_id = $1",
    ] {
        query(sql).bind(user).execute(write.db()).await?;
    }
    write.publish(Change::User(user));
    Ok(())
}

/// After this, the user needs a new invitation.
pub async fn remove_all(write: &mut Write, user: i64) -> Result<()> {
    query("DELETE FROM passkeys WHERE user_id = $1").bind(user).execute(write.db()).await?;
    passwords::remove(write, user).await?;
    shut_out(write, user).await
}

pub async fn new_recovery_codes(app: &App, user: &User) -> Result<Vec<String>> {
    user.require_fresh(app.now())?;
    let mut write = Write::begin(app).await?;
    if passwords::stored_hash(write.db(), user.account().id).await?.is_none() {
        return Err(ErrorCode::Conflict.saying("回復コードは、パスワードを設定すると発行されます。"));
    }
    let codes = authenticator::replace_recovery_codes(&mut write, user.account().id).await?;
    write.audit(user.who(), Action::NewRecoveryCodes, "");
    write.commit().await?;
    Ok(codes)
}
