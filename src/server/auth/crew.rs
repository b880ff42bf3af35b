//! Crews do not sign in. The QR token creates cases; a case's own secret reads that one case.

use super::api_token::{ApiToken, Scope};
use crate::api::payloads::crew::MAX_FOLLOWED;
use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{FromRow, get};
use crate::server::platform::db::{placeholders, query, query_as, query_scalar, row};
use crate::server::platform::token;
use crate::server::records::App;
use crate::server::records::audit::Who;
use domain::case::{CaseNumber, READABLE_AFTER_ENDING, VISIBLE_FOR};
use domain::entry::{Origin, Source};
use domain::time::Timestamp;
use std::collections::HashMap;

row! {
    /// Holds an ambulance's QR token, or the secret of a case that was registered with it.
    #[derive(Clone)]
    pub struct Crew {
        id: i64,
        name: String,
        area_id: i64,
        region_id: i64,
        token_hash: String,
        /// A department's system is acting for it.
        is_system: bool,
    }
}

impl Crew {
    pub async fn from_token(app: &App, token: &str) -> Result<Crew> {
        let found = query_as(
            "SELECT c.id, c.name, c.area_id, a.region_id, c.token_hash, 0 AS is_system
             FROM crews c JOIN areas a ON a.id = c.area_id
             WHERE c.token_hash = $1 AND c.retired_at IS NULL",
        )
        .bind(token::hash(token))
        .fetch_optional(app.db.pool())
        .await?;
        found.ok_or_else(|| {
            ErrorCode::Forbidden.saying(
                "このQRコードは使えません。車内の新しいQRコードを読み取るか、病院へ電話で連絡してください。",
            )
        })
    }

    /// The working crews that a department's system may act for.
    pub async fn of_system(app: &App, system: &ApiToken) -> Result<Vec<Crew>> {
        let crews = query_as(
            "SELECT c.id, c.name, c.area_id, a.region_id, c.token_hash, 1 AS is_system
             FROM crews c JOIN areas a ON a.id = c.area_id
             WHERE a.region_id = $1 AND c.department = $2 AND c.retired_at IS NULL ORDER BY c.id",
        );
        Ok(crews
            .bind(system.region())
            .bind(system.department_for(Scope::Cases)?)
            .fetch_all(app.db.pool())
            .await?)
    }

    pub fn id(&self) -> i64 {
        self.id
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn area(&self) -> i64 {
        self.area_id
    }

    pub fn region(&self) -> i64 {
        self.region_id
    }

    pub fn token_hash(&self) -> &str {
        &self.token_hash
    }

    /// For what it entered at this time.
    pub fn origin(&self, at: Timestamp) -> Origin {
        Origin { source: if self.is_system { Source::System } else { Source::Crew }, at }
    }

    pub fn who(&self) -> Who {
        Who { actor: format!("crew:{}", self.id), region: Some(self.region_id), address: String::new() }
    }
}

/// Holds a secret of one case. Each phone in the case has its own.
#[derive(Clone)]
pub struct CaseCrew {
    case: CaseNumber,
    crew: Crew,
    /// How often the case had been taken over when the secret was checked.
    takeovers: i64,
}

impl CaseCrew {
    pub async fn from_secret(app: &App, secret: &str) -> Result<CaseCrew> {
        let found = CaseCrew::from_secrets(app, &[secret.into()]).await?.pop();
        found.ok_or_else(|| ErrorCode::Forbidden.saying("この患者の情報は、この端末ではもう表示できません。"))
    }

    /// A case of one of its crews, for as long as the crew's own phone could open it.
    pub async fn of_system(app: &App, system: &ApiToken, case: CaseNumber) -> Result<CaseCrew> {
        let crews = Crew::of_system(app, system).await?;
        let sql = "SELECT crew_id FROM cases
                   WHERE id = $1 AND registered_at > $2 AND (ended_at IS NULL OR ended_at > $3)";
        let found = query_scalar(sql)
            .bind(case)
            .bind(app.now() - VISIBLE_FOR)
            .bind(app.now() - READABLE_AFTER_ENDING);
        let id: Option<i64> = found.fetch_optional(app.db.pool()).await?;
        let refusal =
            || ErrorCode::NotFound.saying("この消防本部の対応中の患者に、この患者番号はありません。");
        let crew = crews.into_iter().find(|crew| Some(crew.id) == id).ok_or_else(refusal)?;
        Ok(CaseCrew { case, crew, takeovers: 0 })
    }

    /// Those of `secrets` that still work.
    pub async fn from_secrets(app: &App, secrets: &[String]) -> Result<Vec<CaseCrew>> {
        if secrets.len() > MAX_FOLLOWED {
            return Err(
                ErrorCode::TooLarge.saying(format!("一度に表示できる患者は{MAX_FOLLOWED}人までです。"))
            );
        }
        if secrets.is_empty() {
            return Ok(Vec::new());
        }
        let hashes: Vec<_> = secrets.iter().map(|secret| token::hash(secret)).collect();
        let list = placeholders(hashes.len());
        let query = query(sqlx::AssertSqlSafe(format!(
            "SELECT s.secret_hash, k.id AS case_id, k.takeovers, c.id, c.name, c.area_id, k.region_id,
                    c.token_hash, 0 AS is_system
             FROM (SELECT secret_hash, case_id, takeovers FROM case_secrets WHERE secret_hash IN ({list})
                   UNION ALL SELECT secret_hash, id, 0 FROM cases WHERE secret_hash IN ({list})) s
             JOIN cases k ON k.id = s.case_id AND k.takeovers = s.takeovers
             JOIN crews c ON c.id = k.crew_id AND c.token_hash = k.crew_token_hash
             WHERE c.retired_at IS NULL AND k.registered_at > ${}
               AND (k.ended_at IS NULL OR k.ended_at > ${})",
            hashes.len() + 1,
            hashes.len() + 2
        )));
        let query = hashes.iter().fold(query, |query, hash| query.bind(hash));
        let query = query.bind(app.now() - VISIBLE_FOR).bind(app.now() - READABLE_AFTER_ENDING);
        let mut found = HashMap::<String, _>::new();
        for row in query.fetch_rows(app.db.pool()).await? {
            let crew = CaseCrew {
                case: get(&row, "case_id")?,
                crew: Crew::from_row(&row)?,
                takeovers: get(&row, "takeovers")?,
            };
            found.insert(get(&row, "secret_hash")?, crew);
        }
        Ok(hashes.iter().filter_map(|hash| found.get(hash).cloned()).collect())
    }

    pub fn case(&self) -> CaseNumber {
        self.case
    }

    pub(super) fn takeovers(&self) -> i64 {
        self.takeovers
    }

    pub fn crew(&self) -> &Crew {
        &self.crew
    }

    pub fn who(&self) -> Who {
        self.crew.who()
    }
}

/// Holds the link from a crew's SMS, which shows the hospitals' answers and nothing of the patient.
pub struct BoardLink(CaseNumber);

impl BoardLink {
    /// Short, because it counts towards the SMS's length.
    pub fn token(app: &App, number: CaseNumber) -> Result<String> {
        let signature = app.keys.sign("board link", &number.to_string())?;
        Ok(format!("{}-{signature:.20}", number.0))
    }

    pub async fn from_token(app: &App, given: &str) -> Result<BoardLink> {
        let refusal = || ErrorCode::Forbidden.saying("このリンクは無効か、期限が切れています。");
        let number =
            given.split_once('-').and_then(|(number, _)| CaseNumber::parse(number)).ok_or_else(refusal)?;
        let current: i64 = query_scalar(
            "SELECT COUNT(*) FROM cases k JOIN crews c ON c.id = k.crew_id AND c.token_hash = k.crew_token_hash
             WHERE k.id = $1 AND c.retired_at IS NULL AND k.registered_at > $2",
        )
        .bind(number)
        .bind(app.now() - VISIBLE_FOR)
        .fetch_one(app.db.pool())
        .await?;
        // Compared as hashes, so that timing says nothing of the signature.
        let is_ours = token::hash(given) == token::hash(&BoardLink::token(app, number)?);
        (is_ours && current == 1).then_some(BoardLink(number)).ok_or_else(refusal)
    }

    pub fn case(&self) -> CaseNumber {
        self.0
    }
}
