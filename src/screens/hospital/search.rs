use super::desk::LiveDesk;
use super::row::Row;
use crate::api::hospital;
use crate::screens::loaded::loaded;
use crate::screens::steady::{Steady, SteadyList};
use crate::ui::problem::Problem;
use domain::case::CaseNumber;
use leptos::prelude::*;
use leptos_router::hooks::use_location;

#[component]
pub fn Search(desk: LiveDesk, opened: Memo<Option<CaseNumber>>) -> AnyView {
    // Not `use_query_map`, which goes stale when the path changes within one route.
    let query = use_location().query;
    let typed = Memo::new(move |_| query.read().get("q").unwrap_or_default());
    let number = Memo::new(move |_| CaseNumber::parse(&typed.read()));
    let listed = Memo::new(move |_| {
        let ends_alike =
            |listed: &CaseNumber| Some(*listed) != number.get() && listed.ends_with(&typed.read());
        let by_ending: Vec<_> = desk.rows.read().iter().map(|row| row.number).filter(ends_alike).collect();
        number
            .get()
            .filter(|number| desk.row(*number).is_some())
            .into_iter()
            .chain(by_ending)
            .collect::<Vec<_>>()
    });
    let result = move || match (number.get(), listed.get()) {
        (_, listed) if !listed.is_empty() => {
            let is_guess = listed.iter().any(|listed| Some(*listed) != number.get());
            let ids: Vec<i64> = listed.iter().map(|number| number.0).collect();
            let steady = Steady::new(Memo::new(move |_| ids.clone()));
            let row = move |id: i64| view! { <Row desk number=CaseNumber(id) opened steady /> }.into_any();
            view! {
                <p class="hint" hidden=!is_guess>"患者番号の末尾が一致する患者を表示しています。"</p>
                <SteadyList steady class="cases" row=Callback::new(row) />
            }
            .into_any()
        }
        (Some(number), _) => not_listed(number),
        (None, _) => {
            view! { <Problem message="患者番号を 240 や PA-000240 のように入力してください。" /> }.into_any()
        }
    };
    view! {
        <h1>"検索結果"</h1>
        {result}
    }
    .into_any()
}

/// Only the server knows why: taken, expired, never sent here, or missed while the stream was down.
fn not_listed(number: CaseNumber) -> AnyView {
    loaded(
        move || async move { hospital::hospital_case(number).await.map(drop) },
        move |found| match found {
            Ok(()) => view! {
                <a class="button" href=format!("/hospital/cases/{number}")>{format!("{number} を開く")}</a>
            }
            .into_any(),
            Err(error) => view! { <Problem message=format!("{number}：{error}") /> }.into_any(),
        },
    )
}
