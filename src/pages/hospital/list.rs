use super::desk::LiveDesk;
use super::row::Row;
use super::steady::Steady;
use crate::api::hospital::CaseRow;
use crate::browser::live::Link;
use crate::domain::case::Status;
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
        <List desk includes=|row| row.ours empty="48時間以内に受入確定した患者はいません。" />
    }
    .into_any()
}

#[component]
fn List(desk: LiveDesk, includes: fn(&CaseRow) -> bool, empty: &'static str) -> AnyView {
    let wanted = Memo::new(move |_| {
        desk.rows.with(|rows| rows.iter().filter(|row| includes(row)).map(|row| row.number).collect())
    });
    let steady = Steady::new(wanted);
    let empty_text = move || match desk.link.get() {
        Link::Lost(_) => "接続が切れているため、新しい患者がいるかどうか分かりません。",
        _ => empty,
    };
    view! {
        <ul
            class="cases"
            class:settling=steady.settling
            on:pointerdown=move |_| steady.press()
            on:pointermove=move |_| steady.touch()
            on:pointerup=move |_| steady.touch()
        >
            <For each=move || steady.shown.get() key=|number| *number let:number>
                <Row desk number />
            </For>
        </ul>
        <p class="empty" hidden=move || !steady.shown.with(Vec::is_empty)>{empty_text}</p>
    }
    .into_any()
}
