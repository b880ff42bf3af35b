//! Signing in with a password and a code, for PCs that cannot hold a passkey.

use super::authenticator::{self, Authenticator};
use super::sessions::{self, SignedIn};
use super::users::{Account, parse_login};
use super::{Visitor, attempts, invitations};
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{Connection, query, query_scalar};
use crate::server::platform::{fault, heavy};
use crate::server::records::audit::Action;
use crate::server::records::{App, Write, reads};
use argon2::Argon2;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use unicode_normalization::UnicodeNormalization;

pub const LENGTH: std::ops::RangeInclusive<usize> = 12..=128;

/// An IME left on must not turn a right password into a wrong one.
fn normalised(password: &str) -> String {
    password.nfkc().collect()
}

/// What is wrong with a new password, if anything.
pub fn weakness(password: &str, account: &Account) -> Option<String> {
    let password = normalised(password).to_lowercase();
    let distinct = password.chars().collect::<std::collections::BTreeSet<_>>().len();
    if !LENGTH.contains(&password.chars().count()) {
        Some(format!("パスワードは{}〜{}文字にしてください", LENGTH.start(), LENGTH.end()))
    } else if distinct < 5 || password == account.login {
        Some("同じ文字の繰り返しやユーザー名は、パスワードに使えません".into())
    } else {
        None
    }
}

pub(super) async fn hash(password: &str, account: &Account) -> Result<String> {
    if let Some(weakness) = weakness(password, account) {
        return Err(ErrorCode::Invalid.saying(weakness));
    }
    let password = normalised(password);
    heavy::run(move || Ok(Argon2::default().hash_password(password.as_bytes()).map_err(fault)?.to_string()))
        .await
}

/// Takes as long with no stored hash as with one, so that timing does not show who has an account.
async fn matches(password: &str, stored: Option<String>) -> Result<bool> {
    let password = normalised(password);
    heavy::run(move || match stored {
        Some(stored) => Ok(Argon2::default().verify_password(password.as_bytes(), stored.as_str()).is_ok()),
        None => Argon2::default().hash_password(password.as_bytes()).map(|_| false).map_err(fault),
    })
    .await
}

pub(super) async fn stored_hash(db: &mut Connection, user: i64) -> Result<Option<String>> {
    Ok(query_scalar("SELECT argon2 FROM passwords WHERE id = $1").bind(user).fetch_optional(db).await?)
}

pub(super) fn attempt_key(login: &str) -> String {
    format!("password {}", parse_login(login).unwrap_or_default())
}

/// One refusal for every cause, so that it shows neither who exists nor which part was right.
pub async fn sign_in(
    app: &App,
    visitor: &Visitor,
    login: &str,
    password: &str,
    code: &str,
) -> Result<SignedIn> {
    app.limits.passwords.check_address(visitor.address)?;
    attempts::count(app, &attempt_key(login)).await?;
    let mut db = app.db.read().await?;
    let account = Account::by_login(&mut db, login).await?;
    let stored = stored_hash(&mut db, account.as_ref().map_or(0, |account| account.id)).await?;
    drop(db);

    if let (true, Some(account)) = (matches(password, stored).await?, &account) {
        let mut write = Write::begin(app).await?;
        if let Some(method) = authenticator::accept(&mut write, account, code).await? {
            attempts::forgive(&mut write, &attempt_key(login)).await?;
            let signed_in = sessions::start(&mut write, visitor, account, method).await?;
            write.commit().await?;
            return Ok(signed_in);
        }
    }
    let who = account.map_or_else(|| visitor.who(), |account| account.who(visitor.address));
    reads::record(app, &who, Action::SignInFailed, "password").await?;
    Err(ErrorCode::Forbidden
        .saying("ユーザー名、パスワード、確認コードのいずれかが違います。一度使ったコードは使えません。"))
}

/// Sets a password and its authenticator from an invitation, and signs in. Returns recovery codes too.
pub async fn enrol(
    app: &App,
    visitor: &Visitor,
    invitation: &str,
    password: &str,
    authenticator: &Authenticator,
    code: &str,
) -> Result<(SignedIn, Vec<String>)> {
    let account = invitations::invited(&mut *app.db.read().await?, invitation, app.now()).await?;
    let step = authenticator.step_of(code, app.now()).ok_or(ErrorCode::Invalid)?;
    let argon2 = hash(password, &account).await?;

    let mut write = Write::begin(app).await?;
    invitations::use_up(&mut write, invitation).await?;
    remove(&mut write, account.id).await?;
    query("INSERT INTO passwords (id, argon2, sealed_authenticator, last_step) VALUES ($1, $2, $3, $4)")
        .bind(account.id)
        .bind(argon2)
        .bind(&authenticator.sealed)
        .bind(step)
        .execute(write.db())
        .await?;
    let codes = authenticator::replace_recovery_codes(&mut write, account.id).await?;
    write.audit(&account.who(visitor.address), Action::SetPassword, "invitation");
    let signed_in = sessions::start(&mut write, visitor, &account, "password").await?;
    write.commit().await?;
    Ok((signed_in, codes))
}

/// Its recovery codes and reset links go with it.
pub(super) async fn remove(write: &mut Write, user: i64) -> Result<()> {
    query("DELETE FROM passwords WHERE id = $1").bind(user).execute(write.db()).await?;
    end_password_sessions(write, user).await
}

/// Ward screens that signed in with a passkey stay live.
pub(super) async fn end_password_sessions(write: &mut Write, user: i64) -> Result<()> {
    sessions::end(write, user, |_, method| method.starts_with("password")).await.map(drop)
}
