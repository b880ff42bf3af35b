//! A hospital's screens, for a tablet or a ward PC.

mod alerts;
mod answer;
mod arrivals;
mod changes;
mod chart;
mod confirm;
mod desk;
mod detail;
mod doctors;
mod exchanges;
mod groups;
mod header;
mod history;
mod incidents;
mod list;
mod live_case;
mod notices;
mod overview;
mod particulars;
mod pauses;
mod response;
mod row;
mod search;
mod sounds;
mod vitals;
mod wording;

use super::availability::AvailabilityBoard;
use super::loaded::{loaded, refusal};
use crate::api::hospital;
use crate::api::payloads::hospital::Desk;
use crate::browser::live::Link;
use crate::browser::taps;
use desk::LiveDesk;
use domain::case::CaseNumber;
use leptos::prelude::*;
use leptos_router::hooks::use_location;
use list::Listing;

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Open,
    Confirmed,
    Arrivals,
    Incidents,
    Availability,
    Search,
    Case(CaseNumber),
}

impl Page {
    fn at(path: &str) -> Page {
        match path.trim_start_matches("/hospital") {
            "/confirmed" => Page::Confirmed,
            "/arrivals" => Page::Arrivals,
            "/availability" => Page::Availability,
            "/incidents" => Page::Incidents,
            "/search" => Page::Search,
            // No case has the number 0, so the server explains a mistyped address.
            other => match other.strip_prefix("/cases/") {
                Some(number) => Page::Case(CaseNumber::parse(number).unwrap_or(CaseNumber(0))),
                None => Page::Open,
            },
        }
    }
}

#[component]
pub fn HospitalScreen() -> AnyView {
    loaded(hospital::open_desk, |desk| match desk {
        Ok(desk) => view! { <Shell first=desk /> }.into_any(),
        Err(error) => refusal("一覧を表示できません", error),
    })
}

#[component]
fn Shell(first: Desk) -> AnyView {
    let desk = LiveDesk::start(first);
    let watched = desk.availability;
    let path = use_location().pathname;
    let page = Memo::new(move |_| Page::at(&path.get()));
    let signed_out = Memo::new(move |_| desk.link.get() == Link::Refused);
    Effect::new(taps::guard);
    let opened = Memo::new(move |_| match page.get() {
        Page::Case(number) => Some(number),
        _ => None,
    });
    // A case opens beside the list that it was chosen from, which keeps its place.
    let listing = Memo::new(move |last: Option<&Option<Listing>>| match page.get() {
        _ if signed_out.get() => None,
        Page::Open => Some(Listing::Open),
        Page::Confirmed => Some(Listing::Confirmed),
        Page::Case(_) => last.copied().flatten().or(Some(Listing::Open)),
        _ => None,
    });
    let cases = move || listing.get().map(|listing| view! { <list::List desk listing opened /> });
    let content = move || match page.get() {
        _ if signed_out.get() => view! { <SignedOut /> }.into_any(),
        Page::Open | Page::Confirmed => ().into_any(),
        Page::Arrivals => view! { <arrivals::Arrivals desk /> }.into_any(),
        Page::Availability => view! { <h1>"地域の病院の状況"</h1> <AvailabilityBoard watched /> }.into_any(),
        Page::Incidents => view! { <incidents::IncidentsPage desk /> }.into_any(),
        Page::Search => view! { <search::Search desk opened /> }.into_any(),
        Page::Case(number) => view! { <live_case::CasePage desk number /> }.into_any(),
    };
    view! {
        <header::Header desk page />
        <main class=move || if listing.get().is_some() { "ward" } else { "page" }>{cases} {content}</main>
        <answer::Reasons desk />
        <alerts::Alerts desk />
    }
    .into_any()
}

#[component]
fn SignedOut() -> AnyView {
    view! {
        <h1>"ログアウトしました"</h1>
        <p class="notice problem" role="alert">"新しい患者は表示されません。もう一度ログインしてください。"</p>
        <a class="button primary" href="/login" target="_blank">"ログイン"</a>
    }
    .into_any()
}
