//! Resetting a forgotten password by mail. The link replaces the password and never the second factor.

use super::sessions::{self, SignedIn};
use super::users::{Account, parse_login};
use super::{Visitor, attempts, authenticator, passwords};
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::token;
use crate::server::records::audit::{self, Action};
use crate::server::records::message::{Message, Purpose};
use crate::server::records::{App, Write, queue, reads};
use domain::time::MINUTE;

const LASTS: i64 = 30 * MINUTE;

/// Returns at once, so that neither the reply nor its timing shows who has an account.
pub fn request(app: &App, visitor: Visitor, login: &str) -> Result<()> {
    app.limits.passwords.check_address(visitor.address)?;
    if let Some(login) = parse_login(login) {
        tokio::spawn(send_link(app.clone(), visitor, login));
    }
    Ok(())
}

async fn send_link(app: App, visitor: Visitor, login: String) -> Result<()> {
    // Keeps anyone from flooding a hospital's mailbox.
    attempts::count(&app, &format!("reset mail {login}")).await?;
    let mut write = Write::begin(&app).await?;
    let Some(account) = Account::by_login(write.db(), &login).await? else { return Ok(()) };
    let (Some(address), Some(_)) = (&account.mail, passwords::stored_hash(write.db(), account.id).await?)
    else {
        return Ok(());
    };
    let token = token::new();
    query("INSERT INTO password_resets (token_hash, user_id, expires_at) VALUES ($1, $2, $3)")
        .bind(token::hash(&token))
        .bind(account.id)
        .bind(write.now + LASTS)
        .execute(write.db())
        .await?;
    let text = format!(
        "ユーザー名 {login} のパスワードを再設定するには、30分以内に次のリンクを開いてください。\n\
         認証アプリの確認コード（または回復コード）も必要です。\n\n{}/reset/{token}\n\n\
         心当たりがない場合は、このメールを破棄してください。",
        app.settings.origin()
    );
    queue::add(&mut write, account.region_id, Message::mail(Purpose::PasswordReset, address, &text)).await?;
    let who = audit::Who { region: account.region_id, ..visitor.who() };
    write.audit(&who, Action::RequestReset, format!("user:{}", account.id));
    write.commit().await
}

pub async fn account_for(app: &App, token: &str) -> Result<Account> {
    let mut db = app.db.read().await?;
    let user = query_scalar("SELECT user_id FROM password_resets WHERE token_hash = $1 AND expires_at > $2");
    let user: Option<i64> = user.bind(token::hash(token)).bind(app.now()).fetch_optional(&mut *db).await?;
    Account::active(&mut db, user.unwrap_or(0)).await?.ok_or_else(spent)
}

fn spent() -> crate::api::ApiError {
    ErrorCode::Forbidden
        .saying("このリンクは使用済みか、期限が切れています。もう一度再設定を依頼してください。")
}

pub async fn finish(
    app: &App,
    visitor: &Visitor,
    token: &str,
    password: &str,
    code: &str,
) -> Result<SignedIn> {
    let account = account_for(app, token).await?;
    // Counted apart from sign-ins, so that a stranger's guesses cannot block a reset.
    let attempt_key = format!("reset code {}", account.id);
    attempts::count(app, &attempt_key).await?;
    let argon2 = passwords::hash(password, &account).await?;

    let mut write = Write::begin(app).await?;
    let links = query("DELETE FROM password_resets WHERE user_id = $1").bind(account.id);
    if links.execute(write.db()).await?.rows_affected() == 0 {
        return Err(spent());
    }
    let Some(method) = authenticator::accept(&mut write, &account, code).await? else {
        drop(write);
        reads::record(app, &account.who(visitor.address), Action::SignInFailed, "reset").await?;
        return Err(ErrorCode::Invalid.saying("確認コードが違います。一度使ったコードは使えません"));
    };
    query("UPDATE passwords SET argon2 = $1 WHERE id = $2")
        .bind(argon2)
        .bind(account.id)
        .execute(write.db())
        .await?;
    passwords::end_password_sessions(&mut write, account.id).await?;
    for key in [attempt_key, passwords::attempt_key(&account.login)] {
        attempts::forgive(&mut write, &key).await?;
    }
    write.audit(&account.who(visitor.address), Action::SetPassword, "reset");
    let signed_in = sessions::start(&mut write, visitor, &account, method).await?;
    write.commit().await?;
    Ok(signed_in)
}
