//! The second factor beside a password: a six-digit code, or a recovery code. Each works once.

use super::users::Account;
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::platform::{fault, token};
use crate::server::records::{App, Write};
use domain::number::narrow;
use domain::time::{SECOND, Timestamp};
use totp_rs::{Builder, Totp};

const RECOVERY_CODES: usize = 10;
/// 32 characters that are hard to mistake for each other.
const ALPHABET: &[u8; 32] = b"ABCDEFGHJKLMNPQRSTUVWXYZ23456789";

pub struct Authenticator {
    totp: Totp,
    /// The secret, encrypted. Also carried by the set-up form between tries.
    pub sealed: Vec<u8>,
}

impl Authenticator {
    pub fn generate(app: &App, account: &Account) -> Result<Authenticator> {
        Authenticator::open(app, account, app.keys.seal(Sealed::AUTHENTICATOR, &token::random_bytes::<20>())?)
    }

    pub fn open(app: &App, account: &Account, sealed: Vec<u8>) -> Result<Authenticator> {
        let secret = app.keys.try_open(Sealed::AUTHENTICATOR, &sealed).ok_or(ErrorCode::BadRequest)?;
        let builder =
            Builder::new().with_secret(secret).with_issuer(Some("Hanso")).with_account_name(&*account.login);
        Ok(Authenticator { totp: builder.build().map_err(fault)?, sealed })
    }

    /// For the QR code that an authenticator app scans.
    pub fn address(&self) -> String {
        self.totp.to_url().unwrap_or_default()
    }

    pub fn secret_to_type(&self) -> String {
        self.totp.secret().to_base32()
    }

    /// The 30-second step that `code` belongs to, allowing one either side of now.
    pub fn step_of(&self, code: &str, now: Timestamp) -> Option<i64> {
        self.totp.check(&narrow(code), (now.0 / SECOND) as u64).map(|step| step as i64)
    }
}

/// Uses the code up. Returns which kind it was, for the audit trail.
pub(super) async fn accept(write: &mut Write, account: &Account, code: &str) -> Result<Option<&'static str>> {
    let stored = query_scalar("SELECT sealed_authenticator FROM passwords WHERE id = $1").bind(account.id);
    let Some(sealed) = stored.fetch_optional(write.db()).await? else { return Ok(None) };
    let (kind, use_up) = match Authenticator::open(&write.app, account, sealed)?.step_of(code, write.now) {
        Some(step) => {
            let sql = "UPDATE passwords SET last_step = $1 WHERE id = $2 AND last_step < $1";
            ("password", query(sql).bind(step))
        }
        None => {
            let sql = "DELETE FROM recovery_codes WHERE code_hash = $1 AND user_id = $2";
            ("password and recovery code", query(sql).bind(recovery_hash(&write.app, code)?))
        }
    };
    Ok((use_up.bind(account.id).execute(write.db()).await?.rows_affected() == 1).then_some(kind))
}

fn recovery_hash(app: &App, code: &str) -> Result<String> {
    app.keys.sign("recovery code", &narrow(code).replace('-', "").to_ascii_uppercase())
}

pub(super) async fn replace_recovery_codes(write: &mut Write, user: i64) -> Result<Vec<String>> {
    query("DELETE FROM recovery_codes WHERE user_id = $1").bind(user).execute(write.db()).await?;
    let group = || {
        String::from_iter(token::random_bytes::<4>().map(|byte| char::from(ALPHABET[usize::from(byte % 32)])))
    };
    let codes: Vec<String> = (0..RECOVERY_CODES).map(|_| [group(), group(), group()].join("-")).collect();
    for code in &codes {
        let insert = query("INSERT INTO recovery_codes (user_id, code_hash) VALUES ($1, $2)");
        insert.bind(user).bind(recovery_hash(&write.app, code)?).execute(write.db()).await?;
    }
    Ok(codes)
}
