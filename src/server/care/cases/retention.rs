//! Erasing cases after their region's retention period, leaving only coarse figures.

use super::store;
use crate::api::Result;
use crate::server::care::reports;
use crate::server::platform::db::{query_as, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Write};
use domain::case::{CaseNumber, Content};
use domain::report::{Figures, Month};
use domain::time::DAY;

pub async fn erase_expired(app: &App) -> Result<()> {
    let regions: Vec<(i64, i64)> =
        query_as("SELECT id, retention_days FROM regions").fetch_all(app.db.pool()).await?;
    for (region, days) in regions {
        let sql = "SELECT id FROM cases WHERE region_id = $1 AND registered_at <= $2 LIMIT 1000";
        let due = query_scalar(sql).bind(region).bind(app.now() - days * DAY).fetch_all(app.db.pool());
        for number in due.await? {
            // A fault is logged where it happens, and one case must not keep the others from erasure.
            _ = erase(app, region, number).await;
        }
    }
    Ok(())
}

async fn erase(app: &App, region: i64, number: CaseNumber) -> Result<()> {
    let mut write = Write::begin(app).await?;
    let Some((registered_at, sealed)) = store::delete(&mut write, number).await? else { return Ok(()) };
    // A damaged case goes too, and leaves its figures without age or sex.
    let content = app.keys.open_unless_damaged::<Content>(Sealed::CASE, &sealed)?;
    let (month, findings) = (Month::of(registered_at), content.map(|content| content.patient.findings));
    let figures = reports::store::take(&mut write, number.0, region, month).await?.map(|figures| Figures {
        age_band: findings.as_ref().and_then(|findings| findings.age.band()),
        sex: findings.as_ref().map(|findings| findings.sex),
        ..figures.coarsened()
    });
    reports::store::put(&mut write, reports::store::anonymous_id(), region, month, figures).await?;
    write.audit(&Who { region: Some(region), ..Who::system() }, Action::Erase, number);
    write.commit().await
}
