//! Single-use links that let one device enrol for a user.

use super::User;
use super::users::Account;
use crate::api::payloads::account::Invitation;
use crate::api::{ApiError, ErrorCode, Result};
use crate::server::platform::db::{Connection, query, query_scalar};
use crate::server::platform::token;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Write};
use domain::time::{DAY, MINUTE, Timestamp};

/// Long enough to reach a hospital over a weekend.
pub const LASTS: i64 = 7 * DAY;
/// For a device that is in the same room.
const LASTS_FOR_OWN_DEVICE: i64 = 15 * MINUTE;

/// Returns the link. The caller has checked that `by` may invite this user.
pub async fn issue(write: &mut Write, by: &Who, account: &Account, lasts: i64) -> Result<String> {
    let token = token::new();
    query("INSERT INTO invitations (token_hash, user_id, expires_at) VALUES ($1, $2, $3)")
        .bind(token::hash(&token))
        .bind(account.id)
        .bind(write.now + lasts)
        .execute(write.db())
        .await?;
    write.audit(
        &Who { region: account.region_id, ..by.clone() },
        Action::Invite,
        format!("user:{}", account.id),
    );
    Ok(format!("{}/invite/{token}", write.app.settings.origin()))
}

pub async fn for_another_device(app: &App, user: &User) -> Result<String> {
    user.require_fresh(app.now())?;
    let mut write = Write::begin(app).await?;
    let link = issue(&mut write, user.who(), user.account(), LASTS_FOR_OWN_DEVICE).await?;
    write.commit().await?;
    Ok(link)
}

pub async fn describe(app: &App, token: &str) -> Result<Invitation> {
    let account = invited(&mut *app.db.read().await?, token, app.now()).await?;
    Ok(Invitation { name: account.name, organisation: account.organisation })
}

pub async fn invited(db: &mut Connection, token: &str, now: Timestamp) -> Result<Account> {
    let sql = "SELECT user_id FROM invitations WHERE token_hash = $1 AND expires_at > $2";
    account_from(db, sql, token, now).await
}

pub(super) async fn use_up(write: &mut Write, token: &str) -> Result<Account> {
    let sql = "DELETE FROM invitations WHERE token_hash = $1 AND expires_at > $2 RETURNING user_id";
    let now = write.now;
    account_from(write.db(), sql, token, now).await
}

async fn account_from(
    db: &mut Connection,
    sql: &'static str,
    token: &str,
    now: Timestamp,
) -> Result<Account> {
    let user = query_scalar(sql).bind(token::hash(token)).bind(now).fetch_optional(&mut *db).await?;
    Account::active(db, user.ok_or_else(spent)?).await?.ok_or_else(spent)
}

fn spent() -> ApiError {
    ErrorCode::Forbidden
        .saying("この招待は使用済みか、期限が切れています。管理者に新しい招待を依頼してください。")
}
