//! Who is on the way, for a wall display. It shows no free text, which could hold a name.

use super::desk::LiveDesk;
use crate::api::payloads::hospital::CaseRow;
use crate::screens::patient::Urgency;
use domain::patient::details::COMPLAINTS;
use domain::time::{MINUTE, Timestamp};
use leptos::prelude::*;

#[component]
pub fn Arrivals(desk: LiveDesk) -> AnyView {
    let coming = Memo::new(move |_| {
        let (mut rows, now) = (desk.rows.get(), desk.now.get());
        rows.retain(|row| row.is_bound_here() && row.ending.is_none());
        rows.sort_by_key(|row| {
            let minutes = row.eta.as_ref().map_or(i64::MAX, |eta| eta.minutes(now));
            (row.progress.arrived_at.is_none(), minutes, row.number)
        });
        rows
    });
    view! {
        <h1>"到着予定　" <span class="hint">{move || format!("現在 {}", desk.now.get().clock())}</span></h1>
        <ul class="arrivals">{move || coming.get().into_iter().map(|row| line(desk, row)).collect_view()}</ul>
        <p class="empty" hidden=move || !coming.read().is_empty()>"こちらへ向かっている患者はいません。"</p>
        <p class="hint" hidden=move || coming.read().is_empty()>
            "分数は、救急隊の見込みか、直線距離と走行速度からの目安です。道路の経路や渋滞は計算していません。"
        </p>
    }
    .into_any()
}

/// The large figure, and the small line under it.
fn timing(row: &CaseRow, now: Timestamp) -> (String, String) {
    match (row.progress.arrived_at, &row.eta) {
        (Some(at), _) => ("到着済み".into(), at.clock()),
        (None, None) => ("時刻未定".into(), String::new()),
        (None, Some(eta)) if eta.is_stale(now) => (eta.label(now), "古い情報".into()),
        (None, Some(eta)) => match eta.since {
            Some(since) => {
                (eta.label(now), format!("{} 予定", (since + eta.travel_ms).max(now + MINUTE).clock()))
            }
            None => (eta.label(now), "現場を出てから".into()),
        },
    }
}

fn line(desk: LiveDesk, row: CaseRow) -> AnyView {
    let complaints: Vec<_> =
        row.findings.complaint.split('、').filter(|item| COMPLAINTS.contains(item)).collect();
    let patient = format!("{}　{}", row.findings.age_and_sex(), complaints.join("、"));
    let stage = row.progress.left_scene_at.map_or("現場".into(), |at| format!("{} 現場出発", at.clock()));
    let crew = format!("{}　{stage}{}", row.crew.name, if row.ours { "" } else { "　未確定（電話で合意）" });
    let (number, eta, timed) = (row.number.to_string(), row.eta.clone(), row.clone());
    let note = move || eta.as_ref().map(|eta| eta.note(desk.now.get()));
    let when = move || {
        let now = desk.now.get();
        let (figure, beneath) = timing(&timed, now);
        let is_stale = timed.eta.as_ref().is_some_and(|eta| eta.is_stale(now));
        view! {
            <p class="arrival-time" class:stale=is_stale>
                <strong>{figure}</strong>
                <small>{beneath}</small>
            </p>
        }
    };
    view! {
        <li class="card">
            {when}
            <div>
                <p class="arrival-patient"><small>{number}</small> <Urgency row /> <span>{patient}</span></p>
                <p class="arrival-crew"><span>{crew}</span> <span>{note}</span></p>
            </div>
        </li>
    }
    .into_any()
}
