//! Editing one area of a standard, as categories by hospitals.

use super::editor::{self, cell, open, save};
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::care::directory;
use crate::server::care::directory::registers::{AREAS, HOSPITALS};
use crate::server::care::rules::{Version, standards};
use crate::server::records::App;
use crate::server::web::pages::form::{Fields, field, query_with};
use crate::server::web::pages::parts::link;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::response::Response;
use domain::rules::standard::{Line, area_key};
use leptos::prelude::*;

fn is_entry(line: &Line, area: &str) -> bool {
    line.0[Line::KIND] == "受入" && area_key(&line.0[Line::AREA]) == area_key(area)
}

/// The hospitals that the standard lists for an area, then the area's others.
async fn columns(
    app: &App,
    admin: &Admin,
    version: &Version,
    lines: &[Line],
    area: &str,
) -> Result<Vec<String>> {
    let mut db = app.db.read().await?;
    let standard = standards::parsed(app, &mut db, version).await?;
    let areas = directory::list(&mut db, admin, &AREAS).await?;
    let own = areas
        .iter()
        .find(|own| own.region == Some(version.region_id) && area_key(own.get("name")) == area_key(area));
    let mut registered = directory::list(&mut db, admin, &HOSPITALS).await?;
    registered.retain(|hospital| {
        hospital.retired_at.is_none() && own.is_some_and(|own| hospital.get("area_id") == own.id.to_string())
    });
    let registered = registered.iter().map(|hospital| {
        let name = hospital.get("name");
        standard
            .entries
            .iter()
            .find(|entry| standard.names(entry, name))
            .map_or(name, |entry| &entry.hospital)
    });
    let mut names: Vec<String> = Vec::new();
    for name in lines
        .iter()
        .filter(|line| is_entry(line, area))
        .map(|line| line.0[Line::HOSPITAL].as_str())
        .chain(registered)
    {
        if !names.iter().any(|known| known == name) {
            names.push(name.into());
        }
    }
    Ok(names)
}

fn categories(lines: &[Line]) -> Vec<String> {
    lines
        .iter()
        .filter(|line| line.0[Line::KIND] == "分類")
        .map(|line| line.0[Line::CATEGORY].clone())
        .collect()
}

fn position(lines: &[Line], area: &str, category: &str, hospital: &str) -> Option<usize> {
    lines.iter().position(|line| {
        line.0[Line::CATEGORY] == category && line.0[Line::HOSPITAL] == hospital && is_entry(line, area)
    })
}

fn area_grid(
    app: &App,
    area: &str,
    lines: &[Line],
    hospitals: Vec<String>,
    problems: Vec<String>,
) -> Response {
    let row = |(number, category): (usize, String)| {
        let details = query_with(
            &[("kind".into(), "受入".into()), ("area".into(), area.into())].into(),
            "category",
            &category,
        );
        let cells = hospitals.iter().map(|hospital| {
            let condition = position(lines, area, &category, hospital)
                .map_or("", |index| &lines[index].0[Line::CONDITION]);
            cell(format!("{number}:{hospital}"), format!("{category} {hospital}"), condition)
        });
        [view! { <th scope="row">{link(format!("rows{details}"), &category)}</th> }.into_any()]
            .into_iter()
            .chain(cells)
            .collect()
    };
    let rows = categories(lines).into_iter().enumerate().map(row).collect();
    let headings = ["分類（順位・備考はここから）".into()].into_iter().chain(hospitals).collect();
    editor::show(app, &format!("{area}の実施基準"), editor::SCHEDULE_HELP, problems, headings, rows)
}

pub async fn show_area(
    State(app): State<App>,
    admin: Admin,
    Path(id): Path<i64>,
    Query(query): Query<Fields>,
) -> Result<Response> {
    let ((version, lines), area) = (open(&app, &admin, id).await?, field(&query, "area"));
    Ok(area_grid(&app, area, &lines, columns(&app, &admin, &version, &lines, area).await?, Vec::new()))
}

/// An emptied cell takes the hospital off that list.
pub async fn save_area(
    State(app): State<App>,
    admin: Admin,
    Path(id): Path<i64>,
    Query(query): Query<Fields>,
    Form(cells): Form<Fields>,
) -> Result<Response> {
    let ((version, mut lines), area) = (open(&app, &admin, id).await?, field(&query, "area"));
    let hospitals = columns(&app, &admin, &version, &lines, area).await?;
    for (number, category) in categories(&lines).iter().enumerate() {
        for hospital in &hospitals {
            let Some(condition) = cells.get(&format!("{number}:{hospital}")).map(|text| text.trim()) else {
                continue;
            };
            match (position(&lines, area, category, hospital), condition) {
                (Some(index), "") => _ = lines.remove(index),
                (Some(index), _) => lines[index].0[Line::CONDITION] = condition.into(),
                (None, "") => {}
                (None, _) => lines
                    .push(Line(["受入", area, category, hospital, "", condition, "", ""].map(Into::into))),
            }
        }
    }
    Ok(save(&app, &admin, &version, lines.clone())
        .await?
        .unwrap_or_else(|problems| area_grid(&app, area, &lines, hospitals, problems)))
}
