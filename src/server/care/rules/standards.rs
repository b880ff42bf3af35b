//! Transport standards: the ones that ship, and a region's own.

use super::Version;
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::platform::db::Connection;
use crate::server::platform::{fault, spreadsheet};
use crate::server::records::App;
use domain::rules::standard::{HEADINGS, Line, Moment, Standard};
use domain::time::{Date, Timestamp};
use std::sync::Arc;

pub const KIND: &str = "standard";

/// Name, label and file.
pub const SHIPPED: [(&str, &str, &str); 3] = [
    ("yamagata", "山形県の実施基準", include_str!("../../../../data/standards/yamagata.csv")),
    ("demo", "訓練用の架空の基準", include_str!("../../../../data/standards/demo.csv")),
    ("blank", "空の基準", include_str!("../../../../data/standards/blank.csv")),
];

pub fn shipped(name: &str) -> Option<&'static [u8]> {
    SHIPPED.iter().find(|(known, ..)| *known == name).map(|(.., file)| file.as_bytes())
}

pub fn moment(at: Timestamp) -> Moment {
    let is_holiday = |date: Date| {
        chrono::NaiveDate::from_ymd_opt(date.year, date.month, date.day).is_some_and(yasumi::is_holiday)
    };
    Moment { at, is_holiday }
}

/// A spreadsheet's rows, checked, or what is wrong with them.
pub fn read(file: &[u8]) -> std::result::Result<(Vec<Line>, Standard), Vec<String>> {
    let (numbers, rows): (Vec<usize>, Vec<_>) =
        spreadsheet::table(file, HEADINGS).map_err(|problem| vec![problem.to_string()])?.into_iter().unzip();
    let lines: Vec<Line> = rows.into_iter().map(Line).collect();
    let place = |(index, problem): (Option<usize>, String)| {
        index.map(|index| format!("{}行目：", numbers[index])).unwrap_or_default() + &problem
    };
    let standard =
        Standard::parse(&lines).map_err(|problems| problems.into_iter().map(place).collect::<Vec<_>>())?;
    Ok((lines, standard))
}

pub async fn lines(db: &mut Connection, version: &Version) -> Result<Vec<Line>> {
    serde_json::from_str(&super::body(db, version.id).await?).map_err(fault)
}

pub async fn parsed(app: &App, db: &mut Connection, version: &Version) -> Result<Arc<Standard>> {
    let parse = |body: &str| {
        Standard::parse(&serde_json::from_str::<Vec<Line>>(body).map_err(fault)?)
            .map_err(|_| fault("a stored standard does not parse"))
    };
    app.standards.get(version.id, async { parse(&super::body(db, version.id).await?) }).await
}

/// The standard in effect, and whether it is approved.
pub async fn current(app: &App, db: &mut Connection, region: i64) -> Result<Option<(Arc<Standard>, bool)>> {
    let Some(version) = super::in_effect(db, region, KIND).await? else { return Ok(None) };
    Ok(Some((parsed(app, db, &version).await?, version.approved_at.is_some())))
}

pub async fn categories(app: &App, db: &mut Connection, region: i64) -> Result<Vec<String>> {
    let standard = current(app, db, region).await?;
    Ok(standard
        .iter()
        .flat_map(|(standard, _)| &standard.categories)
        .map(|category| category.name.clone())
        .collect())
}

/// `standard` is what `lines` parse to.
pub async fn draft(
    app: &App,
    admin: &Admin,
    region: i64,
    (lines, standard): (Vec<Line>, Standard),
    replaces: Option<&Version>,
) -> Result<i64> {
    let title = if standard.title.is_empty() { "実施基準" } else { &standard.title };
    super::versions::draft(app, admin, region, KIND, title, &serde_json::json!(lines).to_string(), replaces)
        .await
}
