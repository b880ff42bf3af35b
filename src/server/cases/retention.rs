//! Erasing cases after their region's retention period, leaving only coarse figures.

use super::Edit;
use crate::api::Result;
use crate::domain::case_number::CaseNumber;
use crate::domain::report::{Figures, Month};
use crate::domain::time::DAY;
use crate::server::App;
use crate::server::audit::{Action, Who};
use crate::server::reports::store;

pub async fn erase_expired(app: &App) -> Result<()> {
    let regions: Vec<(i64, i64)> =
        sqlx::query_as("SELECT id, retention_days FROM regions").fetch_all(app.db.pool()).await?;
    for (region, days) in regions {
        let sql = "SELECT id FROM cases WHERE region_id = $1 AND registered_at <= $2 LIMIT 1000";
        let due = sqlx::query_scalar(sql).bind(region).bind(app.now() - days * DAY).fetch_all(app.db.pool());
        for number in due.await? {
            // A fault is logged where it happens, and one case must not keep the others from erasure.
            _ = erase(app, number).await;
        }
    }
    Ok(())
}

async fn erase(app: &App, number: CaseNumber) -> Result<()> {
    let Edit { mut write, case, .. } = Edit::begin(app, number).await?;
    let (month, findings) = (Month::of(case.state.registered_at), &case.content.patient.findings);
    let figures = case.figures().map(|figures| Figures {
        age_band: findings.age.band(),
        sex: Some(findings.sex),
        ..figures.coarsened()
    });
    store::put(&mut write, number.0, case.region, month, None).await?;
    store::put(&mut write, store::anonymous_id(), case.region, month, figures).await?;
    // Photos, history, notices and messages go with it.
    sqlx::query("DELETE FROM cases WHERE id = $1").bind(number).execute(write.db()).await?;
    write.audit(&Who { region: Some(case.region), ..Who::system() }, Action::Erase, number);
    write.commit().await
}
