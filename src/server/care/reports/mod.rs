//! Reports, made from figures that hold nothing of a patient's identity.

pub mod store;

use crate::api::{ErrorCode, Result};
use crate::server::auth::{Purview, Viewer};
use crate::server::platform::db::{query_as, query_scalar};
use crate::server::platform::fault;
use crate::server::records::App;
use domain::report::{Filter, Grouping, Month, Report};
use std::collections::BTreeMap;
use tokio::sync::Semaphore;

pub const MOST_MONTHS: i64 = 120;

/// One report at a time, so that reports never take more than one core or one connection from live cases.
static TURN: Semaphore = Semaphore::const_new(1);

pub struct Request {
    pub from: Month,
    pub to: Month,
    pub grouping: Grouping,
    pub filter: Filter,
}

/// By id: the name, and whether the viewer may choose it.
pub type Names = BTreeMap<i64, (String, bool)>;

pub struct Directory {
    pub areas: Names,
    pub hospitals: Names,
    pub crews: Names,
}

pub async fn directory(app: &App, viewer: &Viewer) -> Result<Directory> {
    let names = async |sql: &'static str| -> Result<Names> {
        let rows: Vec<(i64, String, i64, String)> = query_as(sql).fetch_all(app.db.pool()).await?;
        let is_own = |region, department: &str| match viewer.purview() {
            Purview::Department(own) if !department.is_empty() => {
                region == viewer.region() && own == department
            }
            _ => region == viewer.region(),
        };
        Ok(rows
            .into_iter()
            .map(|(id, name, region, department)| (id, (name, is_own(region, &department))))
            .collect())
    };
    Ok(Directory {
        areas: names("SELECT id, name, region_id, '' FROM areas").await?,
        hospitals: names(
            "SELECT h.id, h.name, a.region_id, '' FROM hospitals h JOIN areas a ON a.id = h.area_id",
        )
        .await?,
        crews: names(
            "SELECT c.id, c.name, a.region_id, c.department FROM crews c JOIN areas a ON a.id = c.area_id",
        )
        .await?,
    })
}

pub async fn run(app: &App, viewer: &Viewer, directory: &Directory, request: Request) -> Result<Report> {
    let Request { from, to, grouping, mut filter } = request;
    let mut regions = vec![viewer.region()];
    match viewer.purview() {
        Purview::Region => {}
        Purview::Hospital(own) => {
            filter.hospital = Some(*own);
            regions.extend(asking_regions(app, viewer.region(), *own).await?);
        }
        Purview::Department(_) => {
            let own = directory.crews.iter().filter(|(_, (_, is_own))| *is_own).map(|(id, _)| *id);
            let chosen = filter.crews.take();
            filter.crews =
                Some(own.filter(|id| chosen.as_ref().is_none_or(|chosen| chosen.contains(id))).collect());
        }
    }
    let turn = tokio::time::timeout(std::time::Duration::from_secs(20), TURN.acquire()).await;
    let _turn = turn.map_err(|_| ErrorCode::TooMany)?;
    let mut report = Report::new(grouping, filter);
    for month in (0..MOST_MONTHS).map(|months| from.plus(months)).take_while(|month| *month <= to) {
        for region in &regions {
            let text = store::month(app, *region, month).await?;
            let add = move || {
                let mut cases = serde_json::Deserializer::from_str(&text).into_iter();
                cases.try_for_each(|case| case.map(|case| report.add(month, &case))).map(|()| report)
            };
            report = tokio::task::spawn_blocking(add).await.map_err(fault)?.map_err(fault)?;
        }
    }
    Ok(report)
}

/// Other regions whose crews can reach this hospital.
async fn asking_regions(app: &App, own: i64, hospital: i64) -> Result<Vec<i64>> {
    let sql = "SELECT DISTINCT a.region_id FROM neighbours n JOIN areas a ON a.id = n.area_id
               JOIN hospitals h ON h.area_id = n.neighbour_id WHERE h.id = $1 AND a.region_id <> $2";
    Ok(query_scalar(sql).bind(hospital).bind(own).fetch_all(app.db.pool()).await?)
}
