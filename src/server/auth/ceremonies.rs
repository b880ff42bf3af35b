//! State between the two halves of a sign-in or enrolment: short-lived, and good for one try.

use crate::api::{ErrorCode, Result};
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::{fault, token};
use crate::server::records::App;
use domain::time::MINUTE;
use serde::{Serialize, de::DeserializeOwned};

const LASTS: i64 = 5 * MINUTE;

pub async fn begin(app: &App, state: &impl Serialize) -> Result<String> {
    let id = token::new();
    query("INSERT INTO ceremonies (token_hash, state, expires_at) VALUES ($1, $2, $3)")
        .bind(token::hash(&id))
        .bind(serde_json::to_string(state).map_err(fault)?)
        .bind(app.now() + LASTS)
        .execute(app.db.writer())
        .await?;
    Ok(id)
}

pub async fn take<T: DeserializeOwned>(app: &App, id: &str) -> Result<T> {
    let states: Vec<String> =
        query_scalar("DELETE FROM ceremonies WHERE token_hash = $1 AND expires_at > $2 RETURNING state")
            .bind(token::hash(id))
            .bind(app.now())
            .fetch_all(app.db.writer())
            .await?;
    let state = states.first().and_then(|state| serde_json::from_str(state).ok());
    state.ok_or_else(|| ErrorCode::Forbidden.saying("時間切れになりました。もう一度やり直してください。"))
}
