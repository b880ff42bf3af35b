//! One line above every ward screen. Whatever leaves the live screen opens another tab, so that this one still rings.

use super::Page;
use super::desk::LiveDesk;
use super::groups::Group;
use super::notices::Notices;
use super::pauses::Pauses;
use super::sounds::Sounds;
use crate::screens::sign_in_ending::SignInEnding;
use crate::screens::unreadable::{UnreadableCases, UnreadableIncident};
use crate::ui::button::Button;
use crate::ui::device_status::DeviceStatus;
use crate::ui::dialog::Dialog;
use crate::ui::link_status::LinkStatus;
use leptos::html;
use leptos::prelude::*;
use leptos_router::hooks::use_navigate;
use leptos_router::location::Url;
use std::time::Duration;

const PLAIN_PAGES: [(&str, &str); 5] = [
    ("/hospital/log", "応需記録"),
    ("/hospital/settings", "今夜の体制・設定"),
    ("/hospital/outcomes", "転帰・統計"),
    ("/account", "アカウント"),
    ("/guide/hospital", "使い方"),
];

#[component]
pub fn Header(desk: LiveDesk, page: Memo<Page>) -> AnyView {
    let waiting = Memo::new(move |_| desk.rows.with(|rows| Group::Waiting.count(rows)));
    let is_anyone_waiting = move || waiting.get() != 0;
    let casualties =
        move || desk.incidents.0.with(|all| all.iter().map(|view| view.casualties.len()).sum::<usize>());
    let current = move |this| move || (page.get() == this).then_some("page");
    view! {
        <header class="ward-header">
            <div class="ward-bar">
                <strong class="masthead-name">{desk.hospital.get_value()}</strong>
                <div class="status-row"><LinkStatus link=desk.link /> <DeviceStatus now=desk.now /></div>
                <SearchBox />
                <nav aria-label="メニュー">
                    <a
                        href="/hospital/incidents"
                        data-current=current(Page::Incidents)
                        hidden=move || desk.incidents.ids().is_empty()
                    >
                        "多数傷病者" <span class="count">{casualties}</span>
                    </a>
                    <a href="/hospital" data-current=current(Page::Open)>
                        "一覧" <span class="count" class:unread=is_anyone_waiting title="回答待ち">{waiting}</span>
                    </a>
                    <a href="/hospital/arrivals" data-current=current(Page::Arrivals)>"到着予定"</a>
                    <Pauses desk />
                    <Notices desk />
                    <Menu desk />
                </nav>
            </div>
            <SignInEnding until=desk.signed_in_until now=desk.now />
            <UnreadableCases cases=desk.unreadable />
            <UnreadableIncident
                exists=desk.has_unreadable_incident
                advice="指令センターに電話してください。"
            />
        </header>
    }
    .into_any()
}

#[component]
fn Menu(desk: LiveDesk) -> AnyView {
    let (open, sounds_open) = (RwSignal::new(false), RwSignal::new(false));
    // Not at once: the link that was pressed has yet to be followed.
    let close_soon = move |_| set_timeout(move || _ = open.try_set(false), Duration::ZERO);
    let show_sounds = move || {
        open.set(false);
        sounds_open.set(true);
    };
    let plain = |(address, label): (&'static str, &'static str)| {
        view! { <a class="button" href=address target="_blank">{label}</a> }
    };
    view! {
        <button disabled=move || !desk.hydrated.get() on:click=move |_| open.set(true)>"メニュー"</button>
        <Show when=move || open.get()>
            <Dialog title="メニュー" on_close=move || open.set(false)>
                <div class="link-grid" on:click=close_soon>
                    <a class="button" href="/hospital/confirmed">"自院で確定した患者"</a>
                    <a class="button" href="/hospital/availability">"地域の状況"</a>
                    <Button label="音の設定" on_press=show_sounds />
                </div>
                <p class="hint">"次のページは別のタブで開きます。この画面は閉じないでください。"</p>
                <div class="link-grid" on:click=close_soon>{PLAIN_PAGES.into_iter().map(plain).collect_view()}</div>
                <Button label="閉じる" on_press=move || open.set(false) />
            </Dialog>
        </Show>
        <Sounds desk open=sounds_open />
    }
    .into_any()
}

#[component]
fn SearchBox() -> AnyView {
    let input = NodeRef::<html::Input>::new();
    let navigate = use_navigate();
    let search = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let typed = input.get().map(|input| input.value()).unwrap_or_default();
        navigate(&format!("/hospital/search?q={}", Url::escape(&typed)), Default::default());
    };
    view! {
        <form class="search" role="search" action="/hospital/search" on:submit=search>
            <input
                node_ref=input
                name="q"
                type="search"
                aria-label="患者番号"
                placeholder="患者番号"
                autocomplete="off"
                required
            />
            <button class="button">"検索"</button>
        </form>
    }
    .into_any()
}
