use super::Page;
use super::desk::LiveDesk;
use super::notices::Notices;
use super::pauses::Pauses;
use super::sounds::Sounds;
use crate::screens::availability::Watched;
use crate::screens::unreadable::{UnreadableCases, UnreadableIncident};
use crate::ui::device_status::DeviceStatus;
use crate::ui::link_status::LinkStatus;
use domain::case::Status;
use domain::time::{DAY, Timestamp};
use leptos::html;
use leptos::prelude::*;
use leptos_router::hooks::use_navigate;
use leptos_router::location::Url;

#[component]
pub fn Header(desk: LiveDesk, page: Memo<Page>, watched: Watched) -> AnyView {
    let open = move || desk.rows.with(|rows| rows.iter().filter(|row| row.status == Status::Seeking).count());
    let confirmed = move || desk.rows.with(|rows| rows.iter().filter(|row| row.is_bound_here()).count());
    let current = move |this| move || (page.get() == this).then_some("page");
    view! {
        <header class="masthead">
            <div class="masthead-row">
                <strong class="masthead-name">{desk.hospital.get_value()}</strong>
                <nav aria-label="メニュー">
                    <a href="/hospital" data-current=current(Page::Open)>"調整中" <span class="count">{open}</span></a>
                    <a href="/hospital/confirmed" data-current=current(Page::Confirmed)>
                        "自院で確定" <span class="count">{confirmed}</span>
                    </a>
                    <a href="/hospital/arrivals" data-current=current(Page::Arrivals)>"到着予定"</a>
                    <a
                        href="/hospital/incidents"
                        data-current=current(Page::Incidents)
                        hidden=move || desk.incidents.ids().is_empty()
                    >
                        "多数傷病者"
                        <span class="count">
                            {move || {
                                desk.incidents
                                    .0
                                    .with(|all| all.iter().map(|view| view.casualties.len()).sum::<usize>())
                            }}
                        </span>
                    </a>
                    <a href="/hospital/availability" data-current=current(Page::Availability)>"地域の状況"</a>
                    // In another tab, so that this one still rings.
                    <a href="/hospital/outcomes" target="_blank">"転帰・統計"</a>
                    <Pauses desk watched />
                    <Notices desk />
                    <Sounds desk />
                    <a href="/account" rel="external">"アカウント"</a>
                </nav>
                <div class="status-row"><LinkStatus link=desk.link /> <DeviceStatus now=desk.now /></div>
                <SearchBox />
            </div>
            <SignInEnding desk />
            <UnreadableCases cases=desk.unreadable />
            <UnreadableIncident
                exists=desk.has_unreadable_incident
                advice="指令センターに電話してください。"
            />
        </header>
    }
    .into_any()
}

/// Warns a day ahead, so that a day shift can sign in again before the screen goes dark at night.
#[component]
fn SignInEnding(desk: LiveDesk) -> AnyView {
    let ends_at = Memo::new(move |_| {
        desk.signed_in_until.get().filter(|until| (0..DAY).contains(&(*until - desk.now.get())))
    });
    let warning = |until: Timestamp| {
        view! {
            <p class="notice" role="status">
                {format!("この端末のログインは {} に切れ、新しい患者が表示されなくなります。", until.day_and_clock())}
                <a class="button" href="/login" rel="external">"今のうちにログインし直す"</a>
            </p>
        }
    };
    (move || ends_at.get().map(warning)).into_any()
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
