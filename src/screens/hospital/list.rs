use super::desk::LiveDesk;
use super::row::Row;
use crate::api::payloads::hospital::CaseRow;
use crate::browser::live::Link;
use crate::browser::storage::Store;
use crate::screens::steady::{Steady, SteadyList};
use domain::case::{CaseNumber, Status};
use domain::rules::urgency::Level;
use leptos::prelude::*;

const SORT: &str = "hanso.sort-by-urgency";

#[component]
pub fn OpenCases(desk: LiveDesk) -> AnyView {
    let by_urgency = RwSignal::new(false);
    Effect::new(move || by_urgency.set(Store::Device.get(SORT).unwrap_or(false)));
    let flip = move |_| {
        by_urgency.update(|on| *on = !*on);
        Store::Device.set(SORT, &by_urgency.get());
    };
    view! {
        <div class="heading-row">
            <h1>"搬送先調整中の患者"</h1>
            <button class="button" aria-pressed=move || by_urgency.get().to_string() on:click=flip>
                "緊急度の高い順"
            </button>
        </div>
        <List desk includes=|row| row.status == Status::Seeking by_urgency empty="現在、調整中の患者はいません。" />
    }
    .into_any()
}

#[component]
pub fn ConfirmedCases(desk: LiveDesk) -> AnyView {
    view! {
        <h1>"自院が受入確定した患者"</h1>
        <List desk includes=CaseRow::is_bound_here empty="48時間以内に受入確定した患者はいません。" />
    }
    .into_any()
}

#[component]
fn List(
    desk: LiveDesk,
    includes: fn(&CaseRow) -> bool,
    #[prop(optional)] by_urgency: RwSignal<bool>,
    empty: &'static str,
) -> AnyView {
    let wanted = Memo::new(move |_| {
        let mut rows = desk.rows.get();
        rows.retain(includes);
        if by_urgency.get() {
            // 未判定 is not reassuring, so it goes above 緑.
            rows.sort_by_key(|row| {
                std::cmp::Reverse((row.urgency.unwrap_or(Level::Green), row.urgency.is_none()))
            });
        }
        rows.into_iter().map(|row| row.number.0).collect()
    });
    let steady = Steady::new(wanted);
    let empty_text = move || match desk.link.get() {
        Link::Lost(_) => "接続が切れているため、新しい患者がいるかどうか分かりません。",
        _ => empty,
    };
    view! {
        <SteadyList
            steady
            class="cases"
            row=Callback::new(move |id| view! { <Row desk number=CaseNumber(id) /> }.into_any())
        />
        <p class="empty" hidden=move || !steady.shown.with(Vec::is_empty)>{empty_text}</p>
    }
    .into_any()
}
