//! The SQL for figures.

use crate::api::Result;
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::{fault, token};
use crate::server::records::{App, Write};
use domain::report::{Figures, Month};

/// Negative, so that it is never a patient number, and random, so that it says nothing of order.
pub fn anonymous_id() -> i64 {
    i64::from_le_bytes(token::random_bytes()) | i64::MIN
}

/// `None` takes the case out of the reports.
pub async fn put(
    write: &mut Write,
    id: i64,
    region: i64,
    month: Month,
    figures: Option<Figures>,
) -> Result<()> {
    let sql = match figures {
        None => "DELETE FROM case_figures WHERE id = $1 AND region_id = $2 AND month = $3",
        Some(_) => {
            "INSERT INTO case_figures (id, region_id, month, figures) VALUES ($1, $2, $3, $4)
             ON CONFLICT (region_id, month, id) DO UPDATE SET figures = $4"
        }
    };
    let mut query = query(sql).bind(id).bind(region).bind(month.0);
    if let Some(figures) = figures {
        query = query.bind(serde_json::to_string(&figures).map_err(fault)?);
    }
    query.execute(write.db()).await?;
    Ok(())
}

/// Removes a case's figures, and gives them if they can be read.
pub async fn take(write: &mut Write, id: i64, region: i64, month: Month) -> Result<Option<Figures>> {
    let sql = "DELETE FROM case_figures WHERE id = $1 AND region_id = $2 AND month = $3 RETURNING figures";
    let taken = query_scalar::<String>(sql).bind(id).bind(region).bind(month.0);
    Ok(taken
        .fetch_optional(write.db())
        .await?
        .and_then(|json| serde_json::from_str(&json).map_err(fault).ok()))
}

/// A month's figures, one after another in one string. Fetching a row for each costs more than reading them.
pub(super) async fn month(app: &App, region: i64, month: Month) -> Result<String> {
    let sql =
        "SELECT COALESCE(string_agg(figures, ' '), '') FROM case_figures WHERE region_id = $1 AND month = $2";
    Ok(query_scalar(sql).bind(region).bind(month.0).fetch_one(app.db.pool()).await?)
}
