//! What both ways of editing a standard share: a table of text boxes that is saved as a draft.

use super::problem_list;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::rules::{self, Version, standards};
use crate::server::records::App;
use crate::server::web::pages::admin::page;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use domain::rules::standard::{Line, Standard};
use leptos::prelude::*;

pub const SCHEDULE_HELP: &str = "○ 対応可、△ 場合による、× 対応不可。\
    「平日 日勤 ○；△」のように曜日と時間帯を前に付けられ、最初に当てはまるものを使います。\
    後ろに「かかりつけ」「転送前提」も付けられます。";

pub async fn open(app: &App, admin: &Admin, id: i64) -> Result<(Version, Vec<Line>)> {
    let mut db = app.db.read().await?;
    let version = rules::find(&mut db, admin, id).await?;
    if version.kind != standards::KIND {
        return Err(ErrorCode::NotFound.into());
    }
    let lines = standards::lines(&mut db, &version).await?;
    Ok((version, lines))
}

/// Saves a draft, or returns what is wrong.
pub async fn save(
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

pub fn cell(name: String, label: String, value: &str) -> AnyView {
    view! { <td><input name=name aria-label=label value=value.to_owned() autocomplete="off" /></td> }
        .into_any()
}

pub fn show(
    app: &App,
    title: &str,
    help: &'static str,
    problems: Vec<String>,
    headings: Vec<String>,
    rows: Vec<Vec<AnyView>>,
) -> Response {
    let status = if problems.is_empty() { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
    let body = view! {
        {problem_list(problems)}
        <p class="hint">{help}</p>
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
