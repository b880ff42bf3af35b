//! The reports page and its two CSV files.

mod charts;
mod choices;
mod columns;

use super::form::{Fields, Filled, query_with};
use super::parts::{print_button, table};
use super::{Page, csv, render};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{Purview, Viewer};
use crate::server::care::reports::{self, Directory, Names};
use crate::server::records::{App, Kind};
use axum::extract::{Query, State};
use axum::response::Response;
use columns::{COLUMNS, refusals};
use domain::code::Code;
use domain::report::{COLOURS, Group, Measures, Month, Report};
use leptos::prelude::*;

const MADE_UP: &str = "訓練環境の数値には、架空のデータが含まれます。";

fn rows<'a>(report: &'a Report, directory: &Directory) -> Vec<(String, &'a Measures)> {
    let name = |names: &Names, id: &i64| names.get(id).map(|(name, _)| name.clone()).unwrap_or_default();
    let label = |group: &Group| match group {
        Group::Month(month) => format!("{}年{}月", month.0 / 100, month.0 % 100),
        Group::Area(id) => name(&directory.areas, id),
        Group::Hospital(id) => name(&directory.hospitals, id),
        Group::Crew(id) => name(&directory.crews, id),
        Group::Urgency(level) => level.0.label().into(),
        Group::Category(category) => category.clone(),
        Group::Unknown => "該当なし".into(),
    };
    report.groups.iter().map(|(group, measures)| (label(group), measures)).collect()
}

fn cells(label: &str, measures: &Measures) -> impl Iterator<Item = String> {
    [label.to_owned()].into_iter().chain(COLUMNS.iter().map(|column| column.text(measures)))
}

fn headings(report: &Report) -> impl Iterator<Item = &'static str> {
    [report.grouping.label()].into_iter().chain(COLUMNS.iter().map(|column| column.title))
}

fn results(report: &Report, directory: &Directory, fields: &Fields) -> AnyView {
    let rows = rows(report, directory);
    if rows.is_empty() {
        return view! { <p class="empty">"この条件に当てはまる事案はありません。"</p> }.into_any();
    }
    let charts = COLUMNS.iter().filter(|column| column.is_charted).map(|column| {
        let bar = |(label, of): &(String, &Measures)| (label.clone(), (column.value)(of), column.text(of));
        charts::bars(column.title, rows.iter().map(bar).collect())
    });
    let reasons =
        refusals(&report.total).map(|(label, count)| (label.into(), Some(count as f64), count.to_string()));
    let stages = report.stages.iter().map(|(stage, accuracy)| charts::verification(*stage, accuracy));
    let total = [("全体".to_owned(), &report.total)];
    let lines =
        total.iter().chain(&rows).map(|(label, of)| cells(label, of).map(IntoAny::into_any).collect());
    let file = |name| format!("/reports.csv{}", query_with(fields, "table", name));
    view! {
        <div class="toolbar screen-only">
            {print_button()}
            <a class="button" href=file("measures")>"集計表をCSVで書き出す"</a>
            <a class="button" href=file("verification")>"検証表をCSVで書き出す"</a>
        </div>
        <div class="columns">{charts.collect_view()} {charts::bars("受入不可の理由", reasons.collect())}</div>
        <div class="columns">{stages.collect_view()}</div>
        <h2>"集計表"</h2>
        <div class="report-table">{table("集計表", headings(report).collect(), lines.collect())}</div>
    }
    .into_any()
}

pub async fn show(State(app): State<App>, viewer: Viewer, Query(fields): Query<Fields>) -> Result<Page> {
    let fields = choices::with_defaults(fields, Month::of(app.now()));
    let directory = reports::directory(&app, &viewer).await?;
    let (filled, report) = match choices::read(&fields) {
        Ok(request) => (Filled::new(fields), Some(reports::run(&app, &viewer, &directory, request).await?)),
        Err((name, problem)) => (Filled::refused(fields, name, problem), None),
    };
    let title = format!("{}の統計", viewer.organisation());
    let is_hospital = matches!(viewer.purview(), Purview::Hospital(_));
    let body = view! {
        <main class="page">
            <nav class="toolbar screen-only" aria-label="メニュー">
                {is_hospital.then(|| view! { <a href="/hospital/outcomes">"転帰の記録"</a> })}
                <a href="/account">"アカウント"</a>
            </nav>
            <h1>{title.clone()}</h1>
            {(app.kind == Kind::Demo).then(|| view! { <p class="notice">{MADE_UP}</p> })}
            {choices::form(&filled, &viewer, &directory)}
            {report.map(|report| results(&report, &directory, &filled.fields))}
        </main>
    };
    Ok(render(&app, &title, body))
}

fn measures_file(report: &Report, directory: &Directory) -> Vec<Vec<String>> {
    let reasons = refusals(&report.total).map(|(label, _)| format!("受入不可 {label}"));
    let mut lines = vec![headings(report).map(String::from).chain(reasons).collect()];
    for (label, of) in [("全体".to_owned(), &report.total)].into_iter().chain(rows(report, directory)) {
        lines.push(cells(&label, of).chain(refusals(of).map(|(_, count)| count.to_string())).collect());
    }
    lines
}

fn verification_file(report: &Report) -> Vec<Vec<String>> {
    let mut lines = vec![["段階", "項目", "件数", "分母", "割合（%）"].map(String::from).to_vec()];
    for (stage, accuracy) in &report.stages {
        let mut add = |item: &str, count: u64, of, percent| {
            lines.push(vec![stage.label().into(), item.into(), count.to_string(), of, percent])
        };
        for (assessed, counts) in COLOURS.iter().zip(accuracy.counts) {
            for (verified, count) in COLOURS.iter().zip(counts) {
                add(&format!("判定 {assessed}／検証 {verified}"), count, String::new(), String::new());
            }
        }
        add("転帰が未記録", accuracy.unverified, String::new(), String::new());
        add("この段階の判定なし", accuracy.unassessed, String::new(), String::new());
        for (label, share) in charts::rates(accuracy) {
            add(
                label,
                share.count,
                share.of.to_string(),
                share.percent().map(|percent| format!("{percent:.1}")).unwrap_or_default(),
            );
        }
    }
    lines
}

pub async fn export(
    State(app): State<App>,
    viewer: Viewer,
    Query(fields): Query<Fields>,
) -> Result<Response> {
    let fields = choices::with_defaults(fields, Month::of(app.now()));
    let request = choices::read(&fields)
        .map_err(|(name, problem)| ErrorCode::Invalid.saying(format!("{name}：{problem}")))?;
    let directory = reports::directory(&app, &viewer).await?;
    let report = reports::run(&app, &viewer, &directory, request).await?;
    let is_demo = app.kind == Kind::Demo;
    match fields.get("table").is_some_and(|table| table == "verification") {
        true => csv::download(
            if is_demo { "made-up-verification.csv" } else { "verification.csv" },
            verification_file(&report),
        ),
        false => csv::download(
            if is_demo { "made-up-report.csv" } else { "report.csv" },
            measures_file(&report, &directory),
        ),
    }
}
