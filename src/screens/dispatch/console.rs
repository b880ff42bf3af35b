//! The region's open cases, hard-to-place ones first, beside the availability board.

use super::Centre;
use crate::api::payloads::dispatch::OpenCase;
use crate::browser::alarm;
use crate::browser::live::Link;
use crate::screens::availability::AvailabilityBoard;
use crate::screens::patient::Badge;
use crate::ui::banner::Banner;
use domain::time::Timestamp;
use leptos::prelude::*;

fn is_hard(case: &OpenCase, now: Timestamp) -> bool {
    case.is_unplaced && case.hard_from.is_some_and(|from| from <= now)
}

/// The status, and under it the minutes to the destination and each hospital that is asking a doctor.
fn status(case: &OpenCase, now: Timestamp) -> String {
    let line = |(hospital, since): &(String, Timestamp)| {
        format!("\n{hospital}：医師に確認中（{}〜、{}）", since.clock(), since.ago(now))
    };
    let minutes = case.eta.as_ref().map(|eta| {
        let staleness = if eta.is_stale(now) { "・古い情報" } else { "" };
        format!("\n{}（{}{staleness}）", eta.label(now), eta.note(now))
    });
    case.status.clone() + &minutes.unwrap_or_default() + &case.consulting.iter().map(line).collect::<String>()
}

#[component]
pub fn Overview(centre: Centre) -> AnyView {
    let watched = centre.availability;
    let lines = Memo::new(move |_| {
        let (mut cases, now) = (centre.cases.get(), centre.now.get());
        cases.sort_by_key(|case| {
            (!is_hard(case, now), !case.is_unplaced, std::cmp::Reverse(case.inquiries), case.registered_at)
        });
        cases
            .into_iter()
            .map(|case| (is_hard(&case, now), case.registered_at.ago(now), status(&case, now), case))
            .collect::<Vec<_>>()
    });
    let line = |(is_hard, age, status, case): (bool, String, String, OpenCase)| {
        view! {
            <li class="card open-case" class:hard=is_hard data-case=case.number.to_string()>
                <p>
                    <span class="number">{case.number.to_string()}</span> " "
                    <Badge level=case.urgency label=case.urgency_label /> " "
                    <strong>{is_hard.then_some("搬送困難")}</strong>
                </p>
                <p>{case.patient}</p>
                <p class="as-typed">{status}</p>
                <p class="hint">
                    {format!(
                        "{}　{}（{age}）　照会 {}回",
                        case.crew,
                        case.registered_at.clock(),
                        case.inquiries
                    )}
                </p>
            </li>
        }
    };
    let incidents = move || {
        let link = |view: crate::api::payloads::incident::IncidentView| {
            view! {
                <a class="button" href=format!("/dispatch/incidents/{}", view.id)>{view.title()}</a>
            }
        };
        centre.incidents.0.get().into_iter().map(link).collect_view()
    };
    let empty = move || match centre.link.get() {
        Link::Lost(_) => "接続が切れているため、現在の状況は分かりません。",
        _ => "対応中の患者はいません。",
    };
    view! {
        <div class="actions">{incidents}</div>
        <div class="columns">
            <section class="stack">
                <h1>"対応中の患者"</h1>
                <ul class="stack">{move || lines.get().into_iter().map(line).collect_view()}</ul>
                <p class="empty" hidden=move || !lines.read().is_empty()>{empty}</p>
            </section>
            <section class="stack"><h2>"病院の状況"</h2><AvailabilityBoard watched /></section>
        </div>
    }
    .into_any()
}

/// Rings on every dispatcher's screen until each has seen it.
#[component]
pub fn HardCaseAlert(centre: Centre) -> AnyView {
    let seen = RwSignal::new(Vec::new());
    let unseen = Memo::new(move |_| {
        centre
            .cases
            .get()
            .into_iter()
            .find(|case| is_hard(case, centre.now.get()) && !seen.read().contains(&case.number))
    });
    alarm::ring_while(Signal::derive(move || unseen.read().is_some()), true);
    let banner = move |case: OpenCase| {
        let text = format!("搬送困難：{}（{}、照会 {}回）", case.number, case.crew, case.inquiries);
        view! { <Banner text action="確認" is_alarm=true on_press=move || seen.write().push(case.number) /> }
    };
    view! {
        <aside class="banners screen-only" aria-label="アラート">{move || unseen.get().map(banner)}</aside>
    }
    .into_any()
}
