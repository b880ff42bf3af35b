//! The grouped list. Alone it fills the page and takes answers; beside a case it is a column.

use super::desk::LiveDesk;
use super::groups::Group;
use super::row::Row;
use crate::browser::live::Link;
use crate::browser::storage::Store;
use crate::screens::steady::{Steady, SteadyList};
use domain::case::CaseNumber;
use leptos::prelude::*;

const SORT: &str = "hanso.sort-by-urgency";

#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Open,
    Confirmed,
}

#[component]
pub fn List(desk: LiveDesk, listing: Listing, opened: Memo<Option<CaseNumber>>) -> AnyView {
    let (title, empty, groups) = match listing {
        Listing::Open => ("救急患者の一覧", "現在、調整中や搬送中の患者はいません。", Group::OPEN),
        Listing::Confirmed => {
            ("自院が受入確定した患者", "48時間以内に受入確定した患者はいません。", Group::OURS)
        }
    };
    let by_urgency = RwSignal::new(false);
    Effect::new(move || by_urgency.set(Store::Device.get(SORT).unwrap_or(false)));
    let flip = move |_| {
        by_urgency.update(|on| *on = !*on);
        Store::Device.set(SORT, &by_urgency.get());
    };
    let wanted = Memo::new(move |_| {
        let (by_urgency, now) = (by_urgency.get(), desk.now.get_untracked());
        desk.rows.with(|rows| {
            groups.iter().flat_map(|group| group.lines(rows, by_urgency, now)).collect::<Vec<i64>>()
        })
    });
    let steady = Steady::new(wanted);
    let line = move |id: i64| match groups.iter().copied().find(|group| group.heading_id() == id) {
        Some(group) => heading(desk, group),
        None => view! { <Row desk number=CaseNumber(id) opened steady /> }.into_any(),
    };
    let empty_text = move || match desk.link.get() {
        Link::Lost(_) => "接続が切れているため、新しい患者がいるかどうか分かりません。",
        _ => empty,
    };
    view! {
        <div class="ward-list">
            <Show when=move || opened.get().is_none()>
                <div class="heading-row">
                    <h1>{title}</h1>
                    <button class="button" aria-pressed=move || by_urgency.get().to_string() on:click=flip>
                        "緊急度の高い順"
                    </button>
                </div>
            </Show>
            <SteadyList steady class="cases" row=Callback::new(line) />
            <p class="empty" hidden=move || !steady.shown.with(Vec::is_empty)>{empty_text}</p>
        </div>
    }
    .into_any()
}

fn heading(desk: LiveDesk, group: Group) -> AnyView {
    let count = move || desk.rows.with(|rows| group.count(rows));
    let hint = (group == Group::Answered).then(|| view! { <small>"受入確定は電話の後に"</small> });
    view! {
        <li class="case-group" data-heads=group.code()>
            <h2>{group.label()} <span class="count">{count}</span> {hint}</h2>
        </li>
    }
    .into_any()
}
