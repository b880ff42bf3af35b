//! A hospital's worklist of outcomes, and the form for one.

use super::form::{Fields, Filled, field};
use super::parts::{done, link, table};
use super::{Page, narrow, render};
use crate::api::Result;
use crate::server::auth::Staff;
use crate::server::care::cases::outcomes::{self, MOST_SHOWN, WorkItem};
use crate::server::records::App;
use axum::Form;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use domain::case::CaseNumber;
use domain::case::outcome::{Disposition, Outcome, Recorded, Severity, Treatment};
use domain::code::Code;
use domain::rules::urgency::Level;
use leptos::prelude::*;

const MOST_CHARS: usize = 100;

fn row(item: &WorkItem) -> Vec<AnyView> {
    let recorded = item
        .recorded
        .iter()
        .flat_map(|Recorded { outcome, .. }| [outcome.severity.label(), outcome.disposition.label()]);
    let texts = [item.registered_at.day_and_clock(), item.age_and_sex.clone(), item.chart_number.clone()];
    let texts = texts.into_iter().chain(recorded.map(String::from));
    let number = link(format!("/hospital/outcomes/{}", item.number.0), item.number.to_string());
    [number].into_iter().chain(texts.map(IntoAny::into_any)).collect()
}

pub async fn list(State(app): State<App>, staff: Staff, Query(query): Query<Fields>) -> Result<Page> {
    let (recorded, waiting): (Vec<_>, Vec<_>) =
        outcomes::worklist(&app, &staff).await?.into_iter().partition(|item| item.recorded.is_some());
    let saved = CaseNumber::parse(field(&query, "saved"))
        .map(|number| done(format!("{number} の転帰を記録しました。")));
    let noted = CaseNumber::parse(field(&query, "noted"))
        .map(|number| done(format!("{number} のカルテ番号を記録しました。")));
    let rows = |items: Vec<WorkItem>| items.iter().map(row).collect();
    let body = view! {
        <main class="page medium">
            <nav class="toolbar" aria-label="メニュー">
                <a href="/hospital">"患者一覧"</a>
                <a href="/reports">"自院の統計"</a>
            </nav>
            <h1>"転帰の記録"</h1>
            {saved} {noted}
            <p class="hint">
                {format!(
                    "この画面では新しい患者の通知は鳴りません。それぞれ{MOST_SHOWN}件まで、\
                     保存期間が過ぎるまで表示します。"
                )}
            </p>
            <h2>"未記録"</h2>
            {table("未記録の患者", vec!["患者番号", "登録", "年齢・性別", "カルテ番号"], rows(waiting))}
            <h2>"記録済み"</h2>
            {table(
                "記録済みの患者",
                vec!["患者番号", "登録", "年齢・性別", "カルテ番号", "傷病程度", "転帰"],
                rows(recorded),
            )}
        </main>
    };
    Ok(render(&app, "転帰の記録", body))
}

fn form(app: &App, item: &WorkItem, filled: &Filled) -> Page {
    let treatments = |level: Level| {
        let of_level = Treatment::ALL.iter().filter(|treatment| treatment.verifies() == level);
        view! {
            <div class="ticks">
                {of_level
                    .map(|treatment| filled.checkbox(treatment.code(), treatment.label()))
                    .collect_view()}
            </div>
        }
    };
    let body = view! {
        <p>
            <span class="number">{item.number.to_string()}</span>
            {format!("　{}　{}", item.registered_at.day_and_clock(), item.age_and_sex)}
        </p>
        {filled.summary()}
        <form class="card" method="post">
            {filled.text("chart_number", "カルテ番号", "自院だけに表示します。これだけ先に記録できます")}
            {filled.radios("severity", "初診時の傷病程度", Severity::choices())}
            {filled.text("diagnosis", "傷病名", "任意。救急隊にも表示します")}
            {filled.radios("disposition", "転帰", Disposition::choices())}
            <h2>"主な処置"</h2>
            {treatments(Level::Yellow)}
            <h2>"救命のための処置"</h2>
            {treatments(Level::Red)}
            <button class="button primary">"記録する"</button>
        </form>
        <a class="back" href="/hospital/outcomes">"← 一覧"</a>
    };
    narrow(app, "転帰の記録", body)
}

pub async fn show(State(app): State<App>, staff: Staff, Path(number): Path<i64>) -> Result<Page> {
    let item = outcomes::open(&app, &staff, CaseNumber(number)).await?;
    let mut fields = Fields::from([("chart_number".into(), item.chart_number.clone())]);
    if let Some(Recorded { outcome, .. }) = &item.recorded {
        let ticks = outcome.treatments.iter().map(|treatment| (treatment.code(), "1"));
        let typed = [
            ("severity", outcome.severity.code()),
            ("diagnosis", &outcome.diagnosis),
            ("disposition", outcome.disposition.code()),
        ];
        fields.extend(ticks.chain(typed).map(|(name, value)| (name.into(), value.into())));
    }
    Ok(form(&app, &item, &Filled::new(fields)))
}

fn read(fields: &Fields) -> std::result::Result<(String, Option<Outcome>), (&'static str, String)> {
    let text = |name, label| match field(fields, name).trim() {
        text if text.chars().count() <= MOST_CHARS => Ok(text.to_owned()),
        _ => Err((name, format!("{label}は{MOST_CHARS}文字以内で入力してください"))),
    };
    let chart_number = text("chart_number", "カルテ番号")?;
    if !chart_number.is_empty() && fields.iter().all(|(name, text)| name == "chart_number" || text.is_empty())
    {
        return Ok((chart_number, None));
    }
    let outcome = Outcome {
        severity: Severity::from_code(field(fields, "severity"))
            .ok_or(("severity", "傷病程度を選んでください".into()))?,
        diagnosis: text("diagnosis", "傷病名")?,
        disposition: Disposition::from_code(field(fields, "disposition"))
            .ok_or(("disposition", "転帰を選んでください".into()))?,
        treatments: Treatment::ALL
            .iter()
            .copied()
            .filter(|treatment| field(fields, treatment.code()) == "1")
            .collect(),
    };
    Ok((chart_number, Some(outcome)))
}

pub async fn save(
    State(app): State<App>,
    staff: Staff,
    Path(number): Path<i64>,
    Form(fields): Form<Fields>,
) -> Result<Response> {
    match read(&fields) {
        Ok((chart_number, outcome)) => {
            let saved = if outcome.is_some() { "saved" } else { "noted" };
            outcomes::record(&app, &staff, CaseNumber(number), chart_number, outcome).await?;
            Ok(Redirect::to(&format!("/hospital/outcomes?{saved}={number}")).into_response())
        }
        Err((name, problem)) => {
            let item = outcomes::open(&app, &staff, CaseNumber(number)).await?;
            Ok((StatusCode::UNPROCESSABLE_ENTITY, form(&app, &item, &Filled::refused(fields, name, problem)))
                .into_response())
        }
    }
}
