//! Editing a standard: one area as categories by hospitals, or any rows in full.

use super::super::page;
use super::problem_list;
use crate::api::{ErrorCode, Result};
use crate::domain::standard::{HEADINGS, Line, Standard, area_key};
use crate::server::App;
use crate::server::admin::records;
use crate::server::admin::registers::{AREAS, HOSPITALS};
use crate::server::auth::Admin;
use crate::server::pages::parts::{Fields, field, link, query_with};
use crate::server::rules::{self, Version, standards};
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use leptos::prelude::*;

const SPARE_ROWS: usize = 5;
const HELP: &str = "○ 対応可、△ 場合による、× 対応不可。\
                    「平日 日勤 ○；△」のように曜日と時間帯を前に付けられ、最初に当てはまるものを使います。\
    後ろに「かかりつけ」「転送前提」も付けられます。";

async fn open(app: &App, admin: &Admin, id: i64) -> Result<(Version, Vec<Line>)> {
    let mut db = app.db.read().await?;
    let version = rules::find(&mut db, admin, id).await?;
    if version.kind != standards::KIND {
        return Err(ErrorCode::NotFound.into());
    }
    let lines = standards::lines(&mut db, &version).await?;
    Ok((version, lines))
}

/// Saves a draft, or returns what is wrong.
async fn save(
    app: &App,
    admin: &Admin,
    version: &Version,
    lines: Vec<Line>,
) -> Result<std::result::Result<Response, Vec<String>>> {
    let place = |(index, problem): (Option<usize>, String)| {
        index.map(|index| format!("{}：", lines[index].0[..4].join(" "))).unwrap_or_default() + &problem
    };
    match Standard::parse(&lines) {
        Err(problems) => Ok(Err(problems.into_iter().map(place).collect())),
        Ok(standard) => {
            let id =
                standards::draft(app, admin, version.region_id, (lines, standard), Some(version)).await?;
            Ok(Ok(Redirect::to(&format!("/admin/rules/{id}")).into_response()))
        }
    }
}

fn cell(name: String, label: String, value: &str) -> AnyView {
    view! { <td><input name=name aria-label=label value=value.to_owned() autocomplete="off" /></td> }
        .into_any()
}

fn editor(
    app: &App,
    title: &str,
    problems: Vec<String>,
    headings: Vec<String>,
    rows: Vec<Vec<AnyView>>,
) -> Response {
    let status = if problems.is_empty() { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
    let body = view! {
        {problem_list(problems)}
        <p class="hint">{HELP}</p>
        <form class="stack" method="post">
            <div class="table grid" tabindex="0" role="group" aria-label="編集する表">
                <table>
                    <thead>
                        <tr>
                            {headings
                                .into_iter()
                                .map(|heading| view! { <th scope="col">{heading}</th> })
                                .collect_view()}
                        </tr>
                    </thead>
                    <tbody>{rows.into_iter().map(|row| view! { <tr>{row}</tr> }).collect_view()}</tbody>
                </table>
            </div>
            <div class="toolbar"><button class="button primary">"下書きに保存して違いを見る"</button></div>
        </form>
    };
    (status, page(app, title, body)).into_response()
}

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
    let areas = records::list(&mut db, admin, &AREAS).await?;
    let own = areas
        .iter()
        .find(|own| own.region == Some(version.region_id) && area_key(own.get("name")) == area_key(area));
    let mut registered = records::list(&mut db, admin, &HOSPITALS).await?;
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
    editor(app, &format!("{area}の実施基準"), problems, headings, rows)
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

/// The columns that the address fixes, such as the kind.
fn fixed(query: &Fields) -> Vec<(usize, &str)> {
    let names = [(Line::KIND, "kind"), (Line::AREA, "area"), (Line::CATEGORY, "category")];
    names.into_iter().filter_map(|(column, name)| Some((column, query.get(name)?.as_str()))).collect()
}

fn is_chosen(line: &Line, query: &Fields) -> bool {
    fixed(query).into_iter().all(|(column, value)| line.0[column] == value)
}

fn row_grid(app: &App, query: &Fields, lines: Vec<Line>, problems: Vec<String>) -> Response {
    let fixed = fixed(query);
    let free = || (0..HEADINGS.len()).filter(|column| !fixed.iter().any(|(index, _)| index == column));
    let lines = lines.into_iter().chain(std::iter::repeat_n(Line::default(), SPARE_ROWS));
    let row = |(number, line): (usize, Line)| {
        free()
            .map(|column| {
                cell(
                    format!("{number}:{column}"),
                    format!("{}行目の{}", number + 1, HEADINGS[column]),
                    &line.0[column],
                )
            })
            .collect()
    };
    let title = fixed.iter().map(|(_, value)| *value).collect::<Vec<_>>().join(" / ");
    editor(
        app,
        &format!("{title}の編集"),
        problems,
        free().map(|column| HEADINGS[column].into()).collect(),
        lines.enumerate().map(row).collect(),
    )
}

pub async fn show_rows(
    State(app): State<App>,
    admin: Admin,
    Path(id): Path<i64>,
    Query(query): Query<Fields>,
) -> Result<Response> {
    let (_, mut lines) = open(&app, &admin, id).await?;
    lines.retain(|line| is_chosen(line, &query));
    Ok(row_grid(&app, &query, lines, Vec::new()))
}

/// An emptied row is removed.
pub async fn save_rows(
    State(app): State<App>,
    admin: Admin,
    Path(id): Path<i64>,
    Query(query): Query<Fields>,
    Form(cells): Form<Fields>,
) -> Result<Response> {
    let (version, mut lines) = open(&app, &admin, id).await?;
    let typed = (0..cells.len()).map(|number| {
        Line(std::array::from_fn(|column| field(&cells, &format!("{number}:{column}")).trim().into()))
    });
    let mut typed: Vec<Line> = typed.filter(|line| *line != Line::default()).collect();
    for line in &mut typed {
        fixed(&query).into_iter().for_each(|(column, value)| line.0[column] = value.into());
    }
    let place = lines.iter().position(|line| is_chosen(line, &query)).unwrap_or(lines.len());
    lines.retain(|line| !is_chosen(line, &query));
    lines.splice(place..place, typed.clone());
    Ok(save(&app, &admin, &version, lines)
        .await?
        .unwrap_or_else(|problems| row_grid(&app, &query, typed, problems)))
}
