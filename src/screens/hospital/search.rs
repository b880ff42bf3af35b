use super::desk::LiveDesk;
use super::row::Row;
use crate::api::hospital;
use crate::screens::loaded::loaded;
use crate::ui::problem::Problem;
use domain::case::CaseNumber;
use leptos::prelude::*;
use leptos_router::hooks::use_location;

#[component]
pub fn Search(desk: LiveDesk) -> AnyView {
    // Not `use_query_map`, which goes stale when the path changes within one route.
    let query = use_location().query;
    let number = Memo::new(move |_| CaseNumber::parse(&query.read().get("q").unwrap_or_default()));
    let listed = Memo::new(move |_| number.get().and_then(|number| desk.row(number)).is_some());
    let result = move || match number.get() {
        None => {
            view! { <Problem message="患者番号を 240 や PA-000240 のように入力してください。" /> }.into_any()
        }
        Some(number) if listed.get() => view! { <ul class="cases"><Row desk number /></ul> }.into_any(),
        Some(number) => not_listed(number),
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
