//! 救急搬送票: the printed record that goes with a patient at the handover.

use super::form::{Fields, field};
use super::parts::{print_button, table};
use super::{Page, render};
use crate::api::Result;
use crate::server::auth::{CaseCrew, Staff};
use crate::server::care::cases::export::{self, Record};
use crate::server::records::App;
use crate::ui::facts::Facts;
use axum::Form;
use axum::extract::{Path, State};
use domain::case::CaseNumber;
use domain::case::exchange::Call;
use domain::code::Code;
use domain::patient::vitals::Vitals;
use domain::time::Timestamp;
use leptos::prelude::*;

pub async fn for_hospital(State(app): State<App>, staff: Staff, Path(number): Path<i64>) -> Result<Page> {
    Ok(page(&app, export::for_staff(&app, &staff, CaseNumber(number)).await?))
}

/// Posted, so that the case's secret stays out of the address bar.
pub async fn for_crew(State(app): State<App>, Form(fields): Form<Fields>) -> Result<Page> {
    let crew = CaseCrew::from_secret(&app, field(&fields, "secret")).await?;
    Ok(page(&app, export::for_crew(&app, &crew).await?))
}

fn journey(record: &Record) -> Vec<(&'static str, String)> {
    let (crew, time) = (&record.crew, |at: Option<Timestamp>| at.map(Timestamp::in_full).unwrap_or_default());
    let call = |call: &Call| {
        let to = record
            .recipients
            .iter()
            .find(|to| to.hospital.id == call.hospital)
            .map_or("", |to| &to.hospital.name);
        format!("{} {to} {}", call.at.clock(), call.result.map_or("", Code::label))
    };
    let standings: Vec<String> = record
        .recipients
        .iter()
        .filter_map(|to| Some(format!("{} {}", to.hospital.name, to.standing?.label())))
        .collect();
    vec![
        ("救急隊", format!("{} {}（{}）", crew.department, crew.name, crew.vehicle)),
        ("搬送先", record.destination.clone()),
        ("状態", record.state.label().into()),
        ("傷病者接触", record.contact_at.in_full()),
        ("患者登録", record.entered_at.in_full()),
        ("受入確定", time(record.confirmed_at)),
        ("現場出発", time(record.progress.left_scene_at)),
        ("病院到着", time(record.progress.arrived_at)),
        ("終了", time(record.progress.ended_at)),
        ("架電", record.calls.iter().map(call).collect::<Vec<_>>().join("、")),
        ("医療機関の回答", standings.join("、")),
    ]
}

fn measured(set: &Vitals) -> Vec<AnyView> {
    let values = set
        .readings()
        .map(|reading| reading.value.map(|value| format!("{value} {}", reading.unit)).unwrap_or_default());
    [set.at.clock()]
        .into_iter()
        .chain(values)
        .chain([set.remarks().join(" ")])
        .map(IntoAny::into_any)
        .collect()
}

fn page(app: &App, record: Record) -> Page {
    let (title, patient) = (format!("救急搬送票 {}", record.number), &record.patient);
    let facts = patient.facts();
    let signs = Vitals::default().readings().map(|reading| reading.label);
    let headings = ["時刻"].into_iter().chain(signs).chain(["備考"]).collect();
    let by_hand = ["初診時傷病名", "傷病程度", "医師署名"].map(|label| (label, "　".to_owned())).to_vec();
    let body = view! {
        <main class="page medium wrapping transport-record">
            <h1>{title.clone()}</h1>
            {print_button()}
            <div class="stack">
                <section class="card"><h2>"傷病者"</h2><Facts facts /></section>
                <section class="card"><h2>"搬送"</h2><Facts facts=journey(&record) empty="記録なし" /></section>
            </div>
            {table("バイタルサイン", headings, patient.vitals.iter().map(measured).collect())}
            <section class="card by-hand"><h2>"医療機関の記入欄"</h2><Facts facts=by_hand /></section>
            <p class="hint">{format!("{} 出力", app.now().in_full())}</p>
        </main>
    };
    render(app, &title, body)
}
