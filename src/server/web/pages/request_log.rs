//! 応需記録: a day's requests to one hospital, to print.

use super::form::{Fields, Filled, field};
use super::parts::{print_button, table};
use super::{Page, render};
use crate::api::Result;
use crate::server::auth::Staff;
use crate::server::care::cases;
use crate::server::records::App;
use axum::extract::{Query, State};
use domain::case::{Answer, LoggedRequest};
use domain::code::Code;
use domain::time::{DAY, Date};
use leptos::prelude::*;

const HEADINGS: [&str; 8] =
    ["要請", "患者番号", "年齢・性別", "傷病分類", "回答", "理由", "回答時刻", "回答者"];

fn iso(Date { year, month, day }: Date) -> String {
    format!("{year}-{month:02}-{day:02}")
}

fn row(request: &LoggedRequest) -> Vec<AnyView> {
    let answered_at = request
        .answered_at
        .map(|at| if at.date() == request.at.date() { at.clock() } else { at.day_and_clock() });
    let texts: [String; 8] = [
        request.at.clock(),
        request.number.to_string(),
        request.age_and_sex.clone(),
        request.category.clone(),
        request.standing.into(),
        request.reason.map_or("", Code::label).into(),
        answered_at.unwrap_or_default(),
        request.author.clone(),
    ];
    texts.into_iter().map(IntoAny::into_any).collect()
}

pub async fn show(State(app): State<App>, staff: Staff, Query(query): Query<Fields>) -> Result<Page> {
    let now = app.now();
    let day = Date::parse(field(&query, "date")).unwrap_or(now.date());
    let log = cases::request_log(&app, &staff, day).await?;
    let count = |answer| log.requests.iter().filter(|request| request.answer == answer).count();
    let totals = format!(
        "要請 {}件　受入可・受入 {}件　受入不可 {}件　未回答 {}件",
        log.requests.len(),
        count(Some(Answer::Able)),
        count(Some(Answer::Unable)),
        count(None)
    );
    let damaged: Vec<String> = log.unreadable.iter().map(ToString::to_string).collect();
    let damaged = (!damaged.is_empty()).then(|| {
        let text = format!("記録が壊れているため表示できない患者：{}", damaged.join("、"));
        view! { <p class="notice problem">{text}</p> }
    });
    let address = |days: i64| format!("/hospital/log?date={}", iso((day.midnight() + days * DAY).date()));
    let (previous, next) = (address(-1), address(1));
    let heading = format!("応需記録　{}年{}月{}日", day.year, day.month, day.day);
    let source = format!("{}　{} 時点", staff.user().account().organisation, now.day_and_clock());
    let chooser =
        Filled::new(Fields::from([("date".into(), iso(day))])).input("date", "日付", "", "date", "off");
    let requests = table("要請", HEADINGS.to_vec(), log.requests.iter().map(row).collect());
    let body = view! {
        <main class="page request-log">
            <nav class="toolbar screen-only" aria-label="メニュー"><a href="/hospital">"患者一覧"</a></nav>
            <h1>{heading}</h1>
            <form class="toolbar screen-only" method="get">
                <a class="button" href=previous>"前の日"</a>
                {chooser}
                <button class="button">"表示する"</button>
                <a class="button" href=next>"次の日"</a>
            </form>
            <p>{source}</p>
            <p><strong>{totals}</strong></p>
            {damaged}
            {requests}
            <p class="hint">
                "Hansoで自院に届いた要請の記録です。「表示のみ」は、通知を鳴らさず一覧にだけ載った患者です。保存期間を過ぎた患者は表示されません。"
            </p>
            {print_button()}
        </main>
    };
    Ok(render(&app, "応需記録", body))
}
