//! A region's protocols and standard: importing, reviewing, putting into effect and approving.

mod editor;
pub mod grid;
pub mod newer;
mod protocol;
pub mod rows;
mod standard;

use super::page;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::directory;
use crate::server::care::directory::registers::REGIONS;
use crate::server::care::rules::{self, Decision, Phase, Version, protocols, standards};
use crate::server::platform::heavy;
use crate::server::records::App;
use crate::server::web::pages::form::{Fields, Filled, field, read_upload};
use crate::server::web::pages::parts::{careful_button, link, post_button, table};
use crate::server::web::pages::{Page, csv};
use axum::Form;
use axum::extract::{Multipart, Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use domain::code::Code;
use domain::rules::standard::HEADINGS;
use domain::rules::urgency::{Protocol, Stage};
use leptos::prelude::*;

fn approval(version: &Version) -> String {
    version.approved_at.map_or("未承認".into(), |at| {
        format!("承認済み（{}、{}）", version.approved_by, &at.in_full()[..10])
    })
}

pub async fn list(State(app): State<App>, admin: Admin) -> Result<Page> {
    let mut db = app.db.read().await?;
    let mut sections = Vec::new();
    for region in directory::list(&mut db, &admin, &REGIONS)
        .await?
        .into_iter()
        .filter(|region| region.retired_at.is_none())
    {
        let kinds = [(standards::KIND, "実施基準")]
            .into_iter()
            .chain(Stage::ALL.iter().map(|stage| (stage.code(), stage.label())));
        let mut rows = Vec::new();
        for (kind, label) in kinds {
            let versions = rules::versions(&mut db, region.id, kind).await?;
            if !versions.iter().any(|version| version.phase == Phase::InEffect) {
                let fallback = Stage::from_code(kind)
                    .and_then(Protocol::shipped_text)
                    .map_or(["なし", "", ""], |_| ["同梱のプロトコル", "適用中", "未承認"]);
                rows.push([label].into_iter().chain(fallback).map(IntoAny::into_any).collect());
            }
            for version in versions {
                let title = link(
                    format!("/admin/rules/{}", version.id),
                    format!("#{} {}", version.id, version.title),
                );
                rows.push(vec![
                    label.into_any(),
                    title,
                    version.phase.label().into_any(),
                    approval(&version).into_any(),
                ]);
            }
        }
        let notice = newer::notice(&mut db, &region).await?;
        sections.push(view! {
            <h2>{region.label}</h2>
            {notice}
            {table("版", vec!["種類", "版", "状態", "承認"], rows)}
            <p class="hint">
                {format!(
                    "家庭自己判断のプロトコルを適用して承認すると、/check/{} で公開されます。",
                    region.id
                )}
            </p>
            {new_draft_form(region.id)}
        });
    }
    Ok(page(&app, "実施基準とプロトコル", sections))
}

fn new_draft_form(region: i64) -> AnyView {
    let protocols = Stage::ALL.iter().filter(|stage| Protocol::shipped_text(**stage).is_some());
    let protocols = protocols.map(|stage| (stage.code(), format!("同梱のプロトコル（{}）", stage.label())));
    let sources =
        standards::SHIPPED.iter().map(|(name, label, _)| (*name, (*label).to_owned())).chain(protocols);
    let (source, file) = (format!("source-{region}"), format!("file-{region}"));
    view! {
        <form class="card toolbar" method="post" enctype="multipart/form-data">
            <input type="hidden" name="region" value=region />
            <div class="field">
                <label for=source.clone()>"下書きの元"</label>
                <select id=source name="source">
                    <option value="">"ファイル"</option>
                    {sources.map(|(value, label)| view! { <option value=value>{label}</option> }).collect_view()}
                </select>
            </div>
            <div class="field">
                <label for=file.clone()>
                    "ファイル" <span class="hint">"実施基準はCSVか.xlsx、プロトコルはJSON"</span>
                </label>
                <input id=file name="file" type="file" accept=".csv,.xlsx,.json" />
            </div>
            <button class="button">"下書きを作る"</button>
        </form>
    }
    .into_any()
}

pub async fn import(State(app): State<App>, admin: Admin, multipart: Multipart) -> Result<Response> {
    let (fields, uploaded) = read_upload(multipart).await?;
    let region = field(&fields, "region").parse().map_err(|_| ErrorCode::BadRequest)?;
    let source = field(&fields, "source");
    let shipped = standards::shipped(source)
        .or(Stage::from_code(source).and_then(Protocol::shipped_text).map(str::as_bytes));
    let file = shipped.map_or(uploaded, Vec::from);
    let is_json = file.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{');
    let drafted = match is_json {
        true => protocols::import(&app, &admin, region, &file).await?,
        false => match heavy::run(move || Ok(standards::read(&file))).await? {
            Ok(read) => Ok(standards::draft(&app, &admin, region, read, None).await?),
            Err(problems) => Err(problems),
        },
    };
    Ok(match drafted {
        Ok(id) => Redirect::to(&format!("/admin/rules/{id}")).into_response(),
        Err(problems) => {
            let body = view! { {problem_list(problems)} {link("/admin/rules", "ファイルを選び直す")} };
            (StatusCode::UNPROCESSABLE_ENTITY, page(&app, "取り込めません", body)).into_response()
        }
    })
}

fn problem_list(problems: Vec<String>) -> AnyView {
    let is_empty = problems.is_empty();
    let items = problems.into_iter().take(50).map(|problem| view! { <li>{problem}</li> });
    (!is_empty)
        .then(|| view! { <div class="notice problem" role="alert"><ul>{items.collect_view()}</ul></div> })
        .into_any()
}

pub async fn review(State(app): State<App>, admin: Admin, Path(id): Path<i64>) -> Result<Page> {
    let mut db = app.db.read().await?;
    let version = rules::find(&mut db, &admin, id).await?;
    let content = match version.kind.as_str() {
        standards::KIND => standard::review(&app, &mut db, &admin, &version).await?,
        _ => protocol::review(&protocols::parse(&rules::body(&mut db, id).await?)?),
    };
    let at = |action: &str| format!("/admin/rules/{id}/{action}");
    let withdraw = match version.phase {
        Phase::Draft => Some(careful_button(at("withdraw"), "下書きの破棄", "この下書きを削除します。")),
        Phase::InEffect => Some(careful_button(
            at("withdraw"),
            "適用の停止",
            "プロトコルは同梱のものに戻り、実施基準は使われなくなります。",
        )),
        Phase::Past => None,
    };
    let approve = view! {
        <form class="toolbar" method="post" action=at("approve")>
            {Filled::default().text("by", "承認した協議会", "メディカルコントロール協議会の名称など")}
            <button class="button">"承認を記録"</button>
        </form>
    };
    let body = view! {
        <p>
            {link("/admin/rules", "← 一覧")}
            {format!(
                "　{}、{}。作成 {}",
                version.phase.label(),
                approval(&version),
                version.created_at.in_full()
            )}
        </p>
        {content}
        <div class="toolbar">
            {(version.phase != Phase::InEffect).then(|| post_button(at("apply"), "この版を適用する"))}
            <a class="button" href=at("download")>"ファイルに書き出す"</a>
        </div>
        {version.approved_at.is_none().then_some(approve)}
        {withdraw}
    };
    Ok(page(&app, &format!("#{id} {}", version.title), body))
}

pub async fn decide(
    State(app): State<App>,
    admin: Admin,
    Path((id, action)): Path<(i64, String)>,
    Form(fields): Form<Fields>,
) -> Result<Redirect> {
    let decision = match action.as_str() {
        "apply" => Decision::PutIntoEffect,
        "withdraw" => Decision::Withdraw,
        "approve" => Decision::Approve(field(&fields, "by")),
        _ => return Err(ErrorCode::NotFound.into()),
    };
    rules::decide(&app, &admin, id, decision).await?;
    Ok(Redirect::to(&if action == "withdraw" { "/admin/rules".into() } else { format!("/admin/rules/{id}") }))
}

pub async fn download(State(app): State<App>, admin: Admin, Path(id): Path<i64>) -> Result<Response> {
    let mut db = app.db.read().await?;
    let version = rules::find(&mut db, &admin, id).await?;
    if version.kind == standards::KIND {
        let lines = standards::lines(&mut db, &version).await?.into_iter().map(|line| line.0.into());
        return csv::download("standard.csv", [HEADINGS.map(String::from).into()].into_iter().chain(lines));
    }
    let headers = [
        ("content-type", "application/json"),
        ("content-disposition", "attachment; filename=\"protocol.json\""),
    ];
    Ok((headers, rules::body(&mut db, id).await?).into_response())
}
