//! Any register as a searchable table.

use super::{page, register_at};
use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::care::directory::columns::{Column, Kind};
use crate::server::care::directory::registers::REGIONS;
use crate::server::care::directory::{self, Record};
use crate::server::records::App;
use crate::server::web::pages::Page;
use crate::server::web::pages::form::{Fields, Filled, field, query_with};
use crate::server::web::pages::parts::{link, table};
use axum::extract::{Path, Query, State};
use leptos::prelude::*;
use std::collections::HashMap;

const PAGE: usize = 100;

fn shown(column: &Column, record: &Record, parents: &HashMap<String, String>) -> String {
    let value = record.get(column.name);
    match column.kind {
        Kind::Choice(choices) => {
            choices.iter().find(|(code, _)| *code == value).map_or("", |(_, label)| label).into()
        }
        Kind::Parent(_) => parents
            .get(value)
            .cloned()
            .unwrap_or_else(|| if value.is_empty() { "すべて" } else { "他の地域" }.into()),
        _ => value.into(),
    }
}

pub async fn show(
    State(app): State<App>,
    admin: Admin,
    Path(slug): Path<String>,
    Query(query): Query<Fields>,
) -> Result<Page> {
    let register = register_at(&slug)?;
    let mut db = app.db.read().await?;
    let mut records = directory::list(&mut db, &admin, register).await?;
    records.sort_by_key(|record| record.retired_at.is_some());
    let mut parents = HashMap::new();
    for (_, parent) in register.parents() {
        parents.extend(
            directory::list(&mut db, &admin, parent)
                .await?
                .into_iter()
                .map(|parent| (parent.id.to_string(), parent.label)),
        );
    }

    let columns: Vec<&Column> = register
        .columns
        .iter()
        .filter(|column| !matches!(column.kind, Kind::Degrees(..) | Kind::Flag | Kind::Whole(..)))
        .collect();
    let wanted = field(&query, "q").trim();
    let matching: Vec<(&Record, Vec<String>)> = records
        .iter()
        .map(|record| {
            (record, columns.iter().map(|column| shown(column, record, &parents)).collect::<Vec<_>>())
        })
        .filter(|(_, cells)| cells.iter().any(|cell| cell.contains(wanted)))
        .collect();
    let (total, from) = (matching.len(), field(&query, "from").parse().unwrap_or(0usize));
    let rows = matching.into_iter().skip(from).take(PAGE).map(|(record, cells)| {
        let mut cells = cells.into_iter();
        let name = link(format!("/admin/{slug}/{}", record.id), cells.next().unwrap_or_default());
        let state = if record.retired_at.is_some() { "廃止" } else { "有効" };
        [name].into_iter().chain(cells.map(IntoAny::into_any)).chain([state.into_any()]).collect()
    });
    let headings = columns.iter().map(|column| column.label).chain(["状態"]).collect();
    let may_add = *register != REGIONS || admin.region().is_none();
    let body = view! {
        <form class="toolbar" role="search">
            {Filled::new(query.clone()).text("q", "絞り込み", "")}
            <button class="button">"検索"</button>
            {may_add.then(|| view! { <a class="button primary" href=format!("/admin/{slug}/new")>"新規登録"</a> })}
        </form>
        <p class="hint">{format!("{total}件")}</p>
        {table(register.title, headings, rows.collect())}
        {(total.saturating_sub(from) > PAGE).then(|| link(query_with(&query, "from", from + PAGE), "続きを表示"))}
    };
    Ok(page(&app, register.title, body))
}
