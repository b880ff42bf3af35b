//! Pairing a phone with a crew. A QR code alone reads nothing; a paired phone gets the crew's calls,
//! and can join its open cases.

use super::{Crew, Role, User, Visitor};
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_as, row};
use crate::server::platform::token;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Write};
use domain::number::narrow;
use domain::time::{MINUTE, Timestamp};

const CODE_LASTS: i64 = 10 * MINUTE;

/// Holds the QR token and the secret of a phone that was paired under it.
pub struct PairedDevice(Crew);

impl PairedDevice {
    pub async fn from_secret(app: &App, qr_token: &str, secret: &str) -> Result<PairedDevice> {
        let crew = Crew::from_token(app, qr_token).await?;
        let sql = "SELECT id FROM paired_devices WHERE secret_hash = $1 AND crew_token_hash = $2";
        let found = query(sql)
            .bind(token::hash(secret))
            .bind(crew.token_hash())
            .fetch_optional(app.db.pool())
            .await?;
        found
            .map(|_| PairedDevice(crew))
            .ok_or_else(|| ErrorCode::Forbidden.saying("この端末は、この救急隊に登録されていません。"))
    }

    pub fn crew(&self) -> &Crew {
        &self.0
    }
}

/// The region that an administrator or dispatcher may pair phones in. `None` is every region.
fn scope(user: &User) -> Result<Option<i64>> {
    match user.account().role {
        Role::Admin | Role::Dispatcher => Ok(user.account().region_id),
        _ => Err(ErrorCode::Forbidden.into()),
    }
}

row! {
    pub struct CrewDevice {
        pub crew_id: i64,
        pub crew: String,
        pub region_id: i64,
        pub id: Option<i64>,
        pub device: Option<String>,
        pub paired_at: Option<Timestamp>,
    }
}

/// Every working crew, once for each of its phones or once with none.
pub async fn list(app: &App, user: &User) -> Result<Vec<CrewDevice>> {
    Ok(query_as(
        "SELECT c.id AS crew_id, c.name AS crew, a.region_id, d.id, d.device, d.paired_at
         FROM crews c JOIN areas a ON a.id = c.area_id
         LEFT JOIN paired_devices d ON d.crew_id = c.id AND d.crew_token_hash = c.token_hash
         WHERE ($1 IS NULL OR a.region_id = $1) AND c.retired_at IS NULL ORDER BY c.id, d.id",
    )
    .bind(scope(user)?)
    .fetch_all(app.db.pool())
    .await?)
}

/// Digits, so that it can be read out over the radio and typed into an installed app.
pub async fn issue_code(app: &App, user: &User, crew: i64) -> Result<(String, String)> {
    let crew =
        list(app, user).await?.into_iter().find(|row| row.crew_id == crew).ok_or(ErrorCode::NotFound)?;
    let code = format!("{:08}", u64::from_le_bytes(token::random_bytes()) % 100_000_000);
    let mut write = Write::begin(app).await?;
    query(
        "INSERT INTO pairing_codes (crew_id, code_hash, expires_at) VALUES ($1, $2, $3)
         ON CONFLICT (crew_id) DO UPDATE SET code_hash = $2, expires_at = $3",
    )
    .bind(crew.crew_id)
    .bind(app.keys.sign("pairing code", &code)?)
    .bind(write.now + CODE_LASTS)
    .execute(write.db())
    .await?;
    write.audit(
        &Who { region: Some(crew.region_id), ..user.who().clone() },
        Action::Pair,
        format!("crews:{} code", crew.crew_id),
    );
    write.commit().await?;
    Ok((crew.crew, code))
}

/// Returns the phone's secret.
pub async fn pair(app: &App, visitor: &Visitor, crew: &Crew, code: &str) -> Result<String> {
    app.limits.pairings.check(&crew.id())?;
    let mut write = Write::begin(app).await?;
    let use_up = query("DELETE FROM pairing_codes WHERE crew_id = $1 AND code_hash = $2 AND expires_at > $3");
    let use_up = use_up
        .bind(crew.id())
        .bind(app.keys.sign("pairing code", &narrow(code).replace('-', ""))?)
        .bind(write.now);
    if use_up.execute(write.db()).await?.rows_affected() == 0 {
        return Err(ErrorCode::Invalid.saying("登録コードが違うか、期限が切れています。"));
    }
    let secret = token::new();
    query(
        "INSERT INTO paired_devices (crew_id, crew_token_hash, secret_hash, device, paired_at)
         VALUES ($1, $2, $3, $4, $5)",
    )
    .bind(crew.id())
    .bind(crew.token_hash())
    .bind(token::hash(&secret))
    .bind(&visitor.device)
    .bind(write.now)
    .execute(write.db())
    .await?;
    write.audit(&crew.who(), Action::Pair, &visitor.device);
    write.commit().await?;
    Ok(secret)
}

pub async fn unpair(app: &App, user: &User, device: i64) -> Result<()> {
    let row =
        list(app, user).await?.into_iter().find(|row| row.id == Some(device)).ok_or(ErrorCode::NotFound)?;
    let mut write = Write::begin(app).await?;
    query("DELETE FROM paired_devices WHERE id = $1").bind(device).execute(write.db()).await?;
    write.audit(
        &Who { region: Some(row.region_id), ..user.who().clone() },
        Action::Pair,
        format!("crews:{} removed", row.crew_id),
    );
    write.commit().await
}
