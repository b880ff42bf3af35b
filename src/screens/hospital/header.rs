use super::Page;
use super::desk::LiveDesk;
use super::notices::Notices;
use super::pauses::Pauses;
use super::sounds::Sounds;
use crate::screens::sign_in_ending::SignInEnding;
use crate::screens::unreadable::{UnreadableCases, UnreadableIncident};
use crate::ui::device_status::DeviceStatus;
use crate::ui::link_status::LinkStatus;
use domain::case::Status;
use leptos::html;
use leptos::prelude::*;
use leptos_router::hooks::use_navigate;
use leptos_router::location::Url;

#[component]
pub fn Header(desk: LiveDesk, page: Memo<Page>) -> AnyView {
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
                    <Pauses desk />
                    <Notices desk />
                    <Sounds desk />
                    <a href="/account" rel="external">"アカウント"</a>
                </nav>
                <div class="status-row"><LinkStatus link=desk.link /> <DeviceStatus now=desk.now /></div>
                <SearchBox />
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
