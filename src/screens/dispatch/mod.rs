//! The dispatch centre's screens.

mod call;
mod console;
mod incident;
mod new_incident;
mod news;
mod open_call;
mod questions;
mod recipients;

use super::availability::{self, Watched};
use super::incident::Incidents;
use super::loaded::{loaded, refusal};
use super::sign_in_ending::SignInEnding;
use super::unreadable::{UnreadableCases, UnreadableIncident};
use crate::api::dispatch;
use crate::api::payloads::dispatch::{Console, ConsoleUpdate, OpenCase};
use crate::api::payloads::hospital::Unreadable;
use crate::browser::clock;
use crate::browser::live::{self, Feed, Link};
use crate::ui::device_status::DeviceStatus;
use crate::ui::link_status::LinkStatus;
use domain::rules::urgency::Stage;
use domain::time::Timestamp;
use leptos::prelude::*;
use leptos_router::hooks::use_location;

#[derive(Clone, Copy)]
struct Centre {
    cases: RwSignal<Vec<OpenCase>>,
    unreadable: RwSignal<Vec<Unreadable>>,
    incidents: Incidents,
    has_unreadable_incident: RwSignal<bool>,
    availability: Watched,
    signed_in_until: RwSignal<Option<Timestamp>>,
    link: RwSignal<Link>,
    now: ReadSignal<Timestamp>,
}

impl Centre {
    fn apply(self, update: ConsoleUpdate) {
        match update {
            ConsoleUpdate::Snapshot(console) => {
                self.cases.set(console.cases);
                self.signed_in_until.set(console.signed_in_until);
                self.unreadable.set(console.unreadable);
                self.has_unreadable_incident.set(console.has_unreadable_incident);
                self.incidents.0.set(console.incidents);
            }
            ConsoleUpdate::Gone(number) => self.cases.write().retain(|case| case.number != number),
            ConsoleUpdate::Pauses(board) => self.availability.hear(board),
            ConsoleUpdate::Incident(view) => self.incidents.hear(*view),
            ConsoleUpdate::Case(new) => {
                self.cases.update(|cases| match cases.iter_mut().find(|old| old.number == new.number) {
                    Some(old) if old.version > new.version => {}
                    Some(old) => *old = new,
                    None => cases.push(new),
                })
            }
        }
    }
}

#[component]
pub fn DispatchScreen() -> AnyView {
    loaded(dispatch::open_console, |console| match console {
        Ok(first) => view! { <Shell first /> }.into_any(),
        Err(error) => refusal("指令台を表示できません", error),
    })
}

#[component]
fn Shell(first: Console) -> AnyView {
    Effect::new(move || clock::agree_with_server(first.now));
    let centre = Centre {
        cases: RwSignal::new(first.cases),
        unreadable: RwSignal::new(first.unreadable),
        has_unreadable_incident: RwSignal::new(first.has_unreadable_incident),
        incidents: Incidents(RwSignal::new(first.incidents)),
        availability: availability::watch(|| Box::pin(dispatch::dispatch_availability())),
        signed_in_until: RwSignal::new(first.signed_in_until),
        link: RwSignal::new(Link::Connecting),
        now: clock::ticking(first.now, clock::server_now),
    };
    Effect::new(move || {
        live::follow(Feed {
            address: "/api/v1/dispatch/stream?pauses",
            bearer: String::new(),
            link: centre.link,
            on_update: Callback::new(move |update| centre.apply(update)),
            poll: Box::new(|| {
                Box::pin(async { dispatch::open_console().await.map(ConsoleUpdate::Snapshot) })
            }),
        });
    });
    let path = use_location().pathname;
    let signed_out = Memo::new(move |_| centre.link.get() == Link::Refused);
    let content = move || {
        match path.get().trim_start_matches("/dispatch") {
        _ if signed_out.get() => view! {
            <h1>"ログアウトしました"</h1>
            <p class="notice problem" role="alert">"新しい患者は表示されません。もう一度ログインしてください。"</p>
            <a class="button primary" href="/login" rel="external">"ログイン"</a>
        }
        .into_any(),
        "/call" => view! { <call::CallPage stage=Stage::Call /> }.into_any(),
        "/advice" => view! { <call::CallPage stage=Stage::Advice /> }.into_any(),
        "/incidents/new" => view! { <new_incident::NewIncident centre /> }.into_any(),
        other => match other.strip_prefix("/incidents/") {
            Some(id) => view! { <incident::IncidentPage centre id=id.parse().unwrap_or(0) /> }.into_any(),
            None => view! { <console::Overview centre /> }.into_any(),
        },
    }
    };
    let tab = move |to: &'static str, label: &'static str| {
        view! {
            <a href=to data-current=move || (path.get() == to).then_some("page")>{label}</a>
        }
    };
    view! {
        <header class="masthead">
            <div class="masthead-row">
                <strong class="masthead-name">{format!("{} 指令台", first.region)}</strong>
                <nav aria-label="メニュー">
                    {tab("/dispatch", "搬送状況")}
                    {tab("/dispatch/call", "119番通報")}
                    {tab("/dispatch/advice", "電話相談")}
                    {tab("/dispatch/incidents/new", "多数傷病者事案")}
                    <a href="/dispatch/records" rel="external">"記録"</a>
                    <a href="/devices" rel="external">"隊の端末"</a>
                    <a href="/account" rel="external">"アカウント"</a>
                </nav>
            </div>
            <div class="status-row"><LinkStatus link=centre.link /> <DeviceStatus now=centre.now /></div>
            <SignInEnding until=centre.signed_in_until now=centre.now />
            <UnreadableCases cases=centre.unreadable />
            <UnreadableIncident
                exists=centre.has_unreadable_incident
                advice="続いている事案なら配信し直し、管理者に知らせてください。"
            />
        </header>
        <main class="page">{content}</main>
        <console::HardCaseAlert centre />
    }
    .into_any()
}
