use super::page;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::audit_search::{self, Filter, Line};
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use crate::server::web::pages::form::{Fields, Filled, field, or_none, query_with};
use crate::server::web::pages::parts::{link, table};
use crate::server::web::pages::{Page, csv};
use axum::extract::{Query, State};
use axum::response::Response;
use domain::code::Code;
use domain::time::{DAY, Date};
use leptos::prelude::*;

const PAGE: i64 = 100;
const MOST_EXPORTED: i64 = 200_000;
const HEADINGS: [&str; 6] = ["連番", "日時", "操作者", "操作", "対象", "IPアドレス"];

fn filter(query: &Fields) -> Result<Filter> {
    let day = |name| match field(query, name) {
        "" => Ok(None),
        text => Date::parse(text)
            .map(|date| Some(date.midnight()))
            .ok_or_else(|| ErrorCode::Invalid.saying("日付は 2026-04-01 の形で入力してください。")),
    };
    Ok(Filter {
        from: day("from")?,
        until: day("to")?.map(|last_day| last_day + DAY),
        action: Action::from_code(field(query, "action")),
        text: field(query, "q").into(),
        before: field(query, "before").parse().ok(),
    })
}

fn cells(Line { sequence, entry, actor_name }: Line) -> Vec<String> {
    let action =
        Action::from_code(&entry.action).map_or(entry.action.clone(), |action| action.label().into());
    vec![sequence.to_string(), entry.at.in_full(), actor_name, action, entry.subject, entry.address]
}

pub async fn show(State(app): State<App>, admin: Admin, Query(query): Query<Fields>) -> Result<Page> {
    let lines = audit_search::search(&app, &admin, &filter(&query)?, PAGE).await?;
    let older = lines
        .last()
        .filter(|_| lines.len() as i64 == PAGE)
        .map(|last| query_with(&query, "before", last.sequence));
    let rows = lines.into_iter().map(|line| cells(line).into_iter().map(IntoAny::into_any).collect());
    let form = Filled::new(query);
    let body = view! {
        <form class="toolbar" role="search" action="/admin/audit">
            {form.input("from", "開始日", "", "date", "off")}
            {form.input("to", "終了日", "", "date", "off")}
            {form.select("action", "操作", "", or_none("すべて", Action::choices()))}
            {form.text("q", "患者番号・名前など", "")}
            <button class="button">"検索"</button>
            <button class="button" formaction="/admin/audit.csv">"CSVで書き出す"</button>
        </form>
        {table("記録", HEADINGS.into(), rows.collect())}
        {older.map(|older| link(older, "さらに前を表示"))}
    };
    Ok(page(&app, "監査ログ", body))
}

pub async fn export(State(app): State<App>, admin: Admin, Query(query): Query<Fields>) -> Result<Response> {
    let lines = audit_search::search(&app, &admin, &filter(&query)?, MOST_EXPORTED + 1).await?;
    if lines.len() as i64 > MOST_EXPORTED {
        return Err(ErrorCode::TooLarge
            .saying(format!("一度に書き出せるのは{MOST_EXPORTED}件までです。期間を絞ってください。")));
    }
    reads::record(&app, admin.who(), Action::ExportAudit, format!("{}件", lines.len())).await?;
    let headings = HEADINGS.map(String::from).into();
    csv::download("audit.csv", [headings].into_iter().chain(lines.into_iter().rev().map(cells)))
}
