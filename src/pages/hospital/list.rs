use super::desk::LiveDesk;
use super::row::Row;
use crate::api::hospital::CaseRow;
use crate::browser::live::Link;
use crate::domain::case::Status;
use crate::domain::case_number::CaseNumber;
use crate::pages::steady::{Steady, SteadyList};
use leptos::prelude::*;

#[component]
pub fn OpenCases(desk: LiveDesk) -> AnyView {
    view! {
        <h1>"搬送先調整中の患者"</h1>
        <List desk includes=|row| row.status == Status::Seeking empty="現在、調整中の患者はいません。" />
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
fn List(desk: LiveDesk, includes: fn(&CaseRow) -> bool, empty: &'static str) -> AnyView {
    let wanted = Memo::new(move |_| {
        desk.rows.with(|rows| rows.iter().filter(|row| includes(row)).map(|row| row.number.0).collect())
    });
    let steady = Steady::new(wanted);
    let empty_text = move || match desk.link.get() {
        Link::Lost(_) => "接続が切れているため、新しい患者がいるかどうか分かりません。",
        _ => empty,
    };
    view! {
        <SteadyList steady class="cases" row=Callback::new(move |id| view! { <Row desk number=CaseNumber(id) /> }.into_any()) />
        <p class="empty" hidden=move || !steady.shown.with(Vec::is_empty)>{empty_text}</p>
    }
    .into_any()
}
