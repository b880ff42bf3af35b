//! Letting another phone into a case. A QR code is never enough: the phone also needs a code from one
//! that is in the case, or to be paired with the crew.

use super::{CaseCrew, Crew, PairedDevice};
use crate::api::payloads::crew::JOIN_CODE_MINUTES;
use crate::api::{ApiError, ErrorCode, Result};
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write};
use domain::case::{CaseNumber, READABLE_AFTER_ENDING, VISIBLE_FOR};
use domain::number::narrow;
use domain::time::MINUTE;

/// The crew's open cases under its present QR code, newest first. One that lapsed counts, since a flat
/// battery is how that happens, and the crew can reopen it.
pub async fn open_cases(app: &App, crew: &Crew) -> Result<Vec<CaseNumber>> {
    Ok(query_scalar(
        "SELECT id FROM cases
         WHERE region_id = $1 AND registered_at > $2 AND crew_id = $3 AND crew_token_hash = $4
           AND (ending IS NULL OR (ending = 'lapsed' AND ended_at > $5)) ORDER BY id DESC",
    )
    .bind(crew.region())
    .bind(app.now() - VISIBLE_FOR)
    .bind(crew.id())
    .bind(crew.token_hash())
    .bind(app.now() - READABLE_AFTER_ENDING)
    .fetch_all(app.db.pool())
    .await?)
}

fn code_hash(app: &App, crew: &Crew, code: &str) -> Result<String> {
    app.keys.sign("join code", &format!("{}:{}", crew.id(), narrow(code).replace('-', "")))
}

fn wrong_code() -> ApiError {
    ErrorCode::Invalid.saying("参加コードが違うか、期限が切れています。もう1台で表示し直してください。")
}

/// Eight digits, in two groups. It replaces the case's last code.
pub async fn issue_code(app: &App, crew: &CaseCrew) -> Result<String> {
    app.limits.join_codes.check(&crew.crew().id())?;
    if !open_cases(app, crew.crew()).await?.contains(&crew.case()) {
        return Err(ErrorCode::Conflict.saying("終了した患者には、別の端末から参加できません。"));
    }
    let digits = u64::from_le_bytes(token::random_bytes()) % 100_000_000;
    let code = format!("{:04} {:04}", digits / 10_000, digits % 10_000);
    let mut write = Write::begin(app).await?;
    query(
        "INSERT INTO join_codes (case_id, code_hash, takeovers, expires_at) VALUES ($1, $2, $3, $4)
         ON CONFLICT (case_id) DO UPDATE SET code_hash = $2, takeovers = $3, expires_at = $4",
    )
    .bind(crew.case())
    .bind(code_hash(app, crew.crew(), &code)?)
    .bind(crew.takeovers())
    .bind(write.now + JOIN_CODE_MINUTES * MINUTE)
    .execute(write.db())
    .await?;
    write.audit(&crew.who(), Action::OfferCase, crew.case());
    write.commit().await?;
    Ok(code)
}

/// A phone that may be given a secret for one case.
pub struct Joiner {
    case: CaseNumber,
    crew: Crew,
    /// To be used up. A paired phone needs none.
    code_hash: Option<String>,
}

impl Joiner {
    pub async fn from_code(app: &App, crew: &Crew, code: &str) -> Result<Joiner> {
        app.limits.join_guesses.check(&crew.id())?;
        let code_hash = code_hash(app, crew, code)?;
        let found = query_scalar("SELECT case_id FROM join_codes WHERE code_hash = $1").bind(&code_hash);
        let found: Vec<CaseNumber> = found.fetch_all(app.db.pool()).await?;
        let open = open_cases(app, crew).await?;
        let case = found.into_iter().find(|case| open.contains(case)).ok_or_else(wrong_code)?;
        Ok(Joiner { case, crew: crew.clone(), code_hash: Some(code_hash) })
    }

    pub async fn from_pairing(app: &App, device: &PairedDevice, case: CaseNumber) -> Result<Joiner> {
        let crew = device.crew();
        app.limits.join_codes.check(&crew.id())?;
        if !open_cases(app, crew).await?.contains(&case) {
            return Err(ErrorCode::NotFound.saying("この隊の対応中の患者に、この患者番号はありません。"));
        }
        Ok(Joiner { case, crew: crew.clone(), code_hash: None })
    }

    pub fn case(&self) -> CaseNumber {
        self.case
    }

    pub fn crew(&self) -> &Crew {
        &self.crew
    }

    /// Makes `secret` work, and with `takes_over` ends every other. `write` must hold the case's lock.
    pub async fn admit(&self, write: &mut Write, secret: &str, takes_over: bool) -> Result<()> {
        if let Some(code_hash) = &self.code_hash {
            let use_up = query(
                "DELETE FROM join_codes WHERE case_id = $1 AND code_hash = $2 AND expires_at > $3
                 AND takeovers = (SELECT takeovers FROM cases WHERE id = $1)",
            );
            let use_up = use_up.bind(self.case).bind(code_hash).bind(write.now);
            if use_up.execute(write.db()).await?.rows_affected() == 0 {
                return Err(wrong_code());
            }
        }
        if takes_over {
            let count = query("UPDATE cases SET takeovers = takeovers + 1 WHERE id = $1");
            count.bind(self.case).execute(write.db()).await?;
            write.publish(Change::Crew(self.crew.id()));
        }
        let insert = query(
            "INSERT INTO case_secrets (secret_hash, case_id, takeovers)
             SELECT $1, id, takeovers FROM cases WHERE id = $2 ON CONFLICT DO NOTHING",
        );
        match insert.bind(token::hash(secret)).bind(self.case).execute(write.db()).await?.rows_affected() {
            0 => Err(ErrorCode::Conflict.into()),
            _ => Ok(()),
        }
    }
}

/// `None` for a secret that no case has had. Otherwise, whether another phone has since taken over.
pub async fn is_taken_over(app: &App, secret: &str) -> Result<Option<bool>> {
    let since = query_scalar(
        "SELECT takeovers FROM cases WHERE secret_hash = $1
         UNION ALL
         SELECT k.takeovers - s.takeovers FROM case_secrets s JOIN cases k ON k.id = s.case_id
         WHERE s.secret_hash = $1",
    );
    let since: Option<i64> = since.bind(token::hash(secret)).fetch_optional(app.db.pool()).await?;
    Ok(since.map(|takeovers| takeovers > 0))
}
