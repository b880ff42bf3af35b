//! Signed-in devices: starting, recognising and ending a session.

use super::Visitor;
use super::users::Account;
use super::visitor::cookie_name;
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_as};
use crate::server::platform::token;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Change, Write};
use cookie::{Cookie, SameSite};
use domain::time::{DAY, HOUR, MINUTE, SECOND, Timestamp};

/// An open stream counts as use, so a ward screen outlasts any shift.
pub const IDLE_LIMIT: i64 = 12 * HOUR;
pub const LONGEST: i64 = 7 * DAY;
const FRESH_FOR: i64 = 15 * MINUTE;
/// Use is recorded no more often than this, to keep reads from becoming writes.
const TOUCH_EVERY: i64 = 10 * MINUTE;

/// Anyone signed in.
#[derive(Clone)]
pub struct User {
    account: Account,
    session: i64,
    signed_in_at: Timestamp,
    who: Who,
}

impl User {
    pub async fn of(app: &App, visitor: &Visitor) -> Result<User> {
        let token = visitor.session.as_deref().ok_or(ErrorCode::SignedOut)?;
        let now = app.now();
        let mut db = app.db.read().await?;
        let (session, user, seen_at, signed_in_at): (i64, i64, Timestamp, Timestamp) = query_as(
            "SELECT id, user_id, seen_at, created_at FROM sessions
             WHERE token_hash = $1 AND seen_at > $2 AND created_at > $3",
        )
        .bind(token::hash(token))
        .bind(now - IDLE_LIMIT)
        .bind(now - LONGEST)
        .fetch_optional(&mut *db)
        .await?
        .ok_or(ErrorCode::SignedOut)?;
        let account = Account::active(&mut db, user).await?.ok_or(ErrorCode::SignedOut)?;
        drop(db);
        if now - seen_at > TOUCH_EVERY {
            let touch = query("UPDATE sessions SET seen_at = $1 WHERE id = $2").bind(now).bind(session);
            // A full disk or a long import must not keep a hospital from reading its list.
            let writer = app.db.writer().clone();
            let touched = tokio::spawn(async move { touch.execute(&writer).await });
            if now - seen_at > IDLE_LIMIT / 2 {
                _ = touched.await;
            }
        }
        Ok(User { who: account.who(visitor.address), account, session, signed_in_at })
    }

    /// Played by the demo's living region, so it has no session.
    pub(super) fn fictional(account: Account, now: Timestamp) -> User {
        User { who: account.who(""), account, session: 0, signed_in_at: now }
    }

    pub fn session(&self) -> i64 {
        self.session
    }

    pub fn signed_in_until(&self) -> Timestamp {
        self.signed_in_at + LONGEST
    }

    /// A ward screen stays signed in for days, so changing how to sign in takes a fresh sign-in.
    pub fn require_fresh(&self, now: Timestamp) -> Result<()> {
        if now - self.signed_in_at < FRESH_FOR { Ok(()) } else { Err(ErrorCode::SignedOut.into()) }
    }

    pub fn account(&self) -> &Account {
        &self.account
    }

    pub fn who(&self) -> &Who {
        &self.who
    }
}

/// A new session, to be handed to the browser.
pub struct SignedIn {
    pub cookie: String,
    pub home: &'static str,
}

/// Signs `account` in. The caller has checked a credential.
pub async fn start(
    write: &mut Write,
    visitor: &Visitor,
    account: &Account,
    method: &str,
) -> Result<SignedIn> {
    // Other tabs of this browser must not go on showing the previous user's screen.
    end_current(write, visitor).await?;
    let token = token::new();
    query(
        "INSERT INTO sessions (token_hash, user_id, device, method, created_at, seen_at)
         VALUES ($1, $2, $3, $4, $5, $5)",
    )
    .bind(token::hash(&token))
    .bind(account.id)
    .bind(&visitor.device)
    .bind(method)
    .bind(write.now)
    .execute(write.db())
    .await?;
    write.audit(&account.who(visitor.address), Action::SignIn, method);
    Ok(SignedIn { cookie: cookie(&write.app, &token, LONGEST), home: account.role.home() })
}

/// Returns the cookie that clears the session.
pub async fn sign_out(app: &App, visitor: &Visitor) -> Result<String> {
    if let Ok(user) = User::of(app, visitor).await {
        let mut write = Write::begin(app).await?;
        end_current(&mut write, visitor).await?;
        write.audit(user.who(), Action::SignOut, "");
        write.commit().await?;
    }
    Ok(cookie(app, "", 0))
}

async fn end_current(write: &mut Write, visitor: &Visitor) -> Result<()> {
    let Some(token) = &visitor.session else { return Ok(()) };
    let current = query_as::<(i64, i64)>("SELECT user_id, id FROM sessions WHERE token_hash = $1")
        .bind(token::hash(token));
    match current.fetch_optional(write.db()).await? {
        Some((user, session)) => end(write, user, |id, _| id == session).await.map(drop),
        None => Ok(()),
    }
}

/// Ends those of a user's sessions that `chosen` picks by id and method, with their streams and
/// push subscriptions. False if there were none.
pub(super) async fn end(write: &mut Write, user: i64, chosen: impl Fn(i64, &str) -> bool) -> Result<bool> {
    let all = query_as("SELECT id, method FROM sessions WHERE user_id = $1").bind(user);
    let mut sessions: Vec<(i64, String)> = all.fetch_all(write.db()).await?;
    sessions.retain(|(id, method)| chosen(*id, method));
    for (id, _) in &sessions {
        for sql in
            ["DELETE FROM sessions WHERE id = $1", "DELETE FROM push_subscriptions WHERE session_id = $1"]
        {
            query(sql).bind(id).execute(write.db()).await?;
        }
    }
    write.publish(Change::User(user));
    Ok(!sessions.is_empty())
}

fn cookie(app: &App, token: &str, lasts: i64) -> String {
    Cookie::build((cookie_name(app), token))
        .path("/")
        .http_only(true)
        .secure(app.settings.is_https())
        .same_site(SameSite::Lax)
        .max_age(cookie::time::Duration::seconds(lasts / SECOND))
        .to_string()
}
