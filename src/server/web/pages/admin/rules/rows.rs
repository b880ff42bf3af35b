//! Editing some rows of a standard in full.

use super::editor::{self, cell, open, save};
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::records::App;
use crate::server::web::pages::form::{Fields, field};
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::response::Response;
use domain::rules::standard::{HEADINGS, Line};

const SPARE_ROWS: usize = 5;

/// What the 条件 column means for a kind of row.
fn help(kind: &str) -> &'static str {
    match kind {
        "最終受入" | "案内" => {
            "条件には「重症」「難航」「分類なし」「転院」を「・」で区切って入れます。\
             すべてに当てはまる傷病者に使い、空欄なら常に使います。分類を入れると、その分類の傷病者に限ります。\
             案内は、備考の文を救急隊の画面に表示します。医療圏が空欄の案内は、すべての医療圏で使います。"
        }
        "分類" => "条件には、プロトコルがこの分類を提案するときのキーワードを「・」で区切って入れます。",
        _ => editor::SCHEDULE_HELP,
    }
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
    editor::show(
        app,
        &format!("{title}の編集"),
        help(field(query, "kind")),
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
