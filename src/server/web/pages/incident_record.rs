//! The record of an incident: who went where, to print or to open in a spreadsheet.

use super::parts::{link, print_button, table};
use super::{Page, csv, render};
use crate::api::Result;
use crate::server::auth::Dispatcher;
use crate::server::care::incidents;
use crate::server::records::App;
use axum::extract::{Path, State};
use axum::response::Response;
use domain::code::Code;
use domain::incident::{Casualty, Incident};
use domain::time::Timestamp;
use leptos::prelude::*;

const HEADINGS: [&str; 11] = [
    "種別",
    "タッグ番号",
    "区分",
    "トリアージの経過",
    "性別",
    "年齢",
    "登録した隊",
    "搬送先",
    "割当",
    "到着",
    "備考",
];

fn drill_mark(incident: &Incident) -> &'static str {
    if incident.is_drill { "訓練" } else { "実災害" }
}

fn cells(incident: &Incident, repeated: &[String], casualty: &Casualty) -> Vec<String> {
    let time = |at: Option<Timestamp>| at.map(Timestamp::in_full).unwrap_or_default();
    let triages: Vec<_> =
        casualty.triages.iter().map(|(at, colour)| format!("{} {}", at.clock(), colour.label())).collect();
    let placement = casualty.placement.as_ref();
    let remarks = [
        (casualty.is_void, "取り消し"),
        (casualty.crew.is_empty(), "直接来院"),
        (placement.is_some_and(|placement| placement.is_over_capacity), "枠を超過"),
        (repeated.contains(&casualty.tag), "タッグ番号の重複"),
    ];
    vec![
        drill_mark(incident).into(),
        casualty.tag.clone(),
        casualty.colour().label().into(),
        triages.join(" → "),
        casualty.sex.label().into(),
        casualty.age.map(|age| age.to_string()).unwrap_or_default(),
        casualty.crew.clone(),
        casualty
            .hospital()
            .and_then(|id| incident.hospital(id))
            .map_or("未定".into(), |hospital| hospital.name.clone()),
        time(placement.map(|placement| placement.at)),
        time(casualty.arrived_at),
        remarks
            .iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, remark)| *remark)
            .collect::<Vec<_>>()
            .join("、"),
    ]
}

fn casualty_rows(incident: &Incident) -> Vec<Vec<String>> {
    let repeated = incident.repeated_tags();
    incident.casualties.iter().map(|casualty| cells(incident, &repeated, casualty)).collect()
}

fn as_views(cells: Vec<String>) -> Vec<AnyView> {
    cells.into_iter().map(IntoAny::into_any).collect()
}

pub async fn list(State(app): State<App>, dispatcher: Dispatcher) -> Result<Page> {
    let row = |(id, incident): (i64, Incident)| {
        let state = if incident.closed_at.is_some() { "終了" } else { "対応中" };
        let rest = vec![drill_mark(&incident).into(), incident.situation.summary(), state.into()];
        [link(format!("/dispatch/records/{id}"), incident.opened_at.in_full())]
            .into_iter()
            .chain(as_views(rest))
            .collect()
    };
    let rows = incidents::past(&app, &dispatcher).await?.into_iter().map(row).collect();
    let body = view! {
        <main class="page wrapping">
            <a class="back" href="/dispatch">"← 指令台"</a>
            <h1>"多数傷病者事案の記録"</h1>
            {table("事案", vec!["発生", "種別", "概要", "状態"], rows)}
        </main>
    };
    Ok(render(&app, "事案の記録", body))
}

pub async fn show(State(app): State<App>, dispatcher: Dispatcher, Path(id): Path<i64>) -> Result<Page> {
    let incident = incidents::record(&app, dispatcher, id).await?;
    let answers = incident.hospitals.iter().flat_map(|hospital| {
        hospital.answers.iter().map(|answer| {
            let places =
                if answer.places == 0 { "受入れ不能".into() } else { format!("{}人", answer.places) };
            let how = if answer.by_phone { "電話" } else { "画面" };
            as_views(vec![
                format!("{}回目", answer.poll),
                hospital.name.clone(),
                answer.severity.label().into(),
                places,
                answer.at.in_full(),
                how.into(),
            ])
        })
    });
    let bulletins = incident.bulletins.iter().map(|(at, text)| as_views(vec![at.in_full(), text.clone()]));
    let until = incident.closed_at.map_or("対応中".into(), Timestamp::in_full);
    let title = format!("【{}】多数傷病者事案の記録", drill_mark(&incident));
    let body = view! {
        <main class="page wrapping record">
            <a class="back screen-only" href="/dispatch/records">"← 記録の一覧"</a>
            <h1>{title.clone()}</h1>
            <p>{format!("{}（{} 〜 {until}）", incident.situation.summary(), incident.opened_at.in_full())}</p>
            <div class="toolbar screen-only">
                {print_button()}
                <a class="button" href=format!("/dispatch/records/{id}/csv")>"CSVで書き出す"</a>
            </div>
            <h2>"傷病者と搬送先"</h2>
            {table("傷病者", HEADINGS.into(), casualty_rows(&incident).into_iter().map(as_views).collect())}
            <h2>"受入れ可能数の回答"</h2>
            {table("回答", vec!["照会", "医療機関", "区分", "回答", "時刻", "方法"], answers.collect())}
            <h2>"配信"</h2>
            {table("配信", vec!["時刻", "内容"], bulletins.collect())}
        </main>
    };
    Ok(render(&app, &title, body))
}

pub async fn export(State(app): State<App>, dispatcher: Dispatcher, Path(id): Path<i64>) -> Result<Response> {
    let rows = casualty_rows(&incidents::record(&app, dispatcher, id).await?);
    csv::download("incident.csv", [HEADINGS.map(String::from).into()].into_iter().chain(rows))
}
