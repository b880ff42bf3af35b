//! Who is on the way, for a wall display. It shows no free text, which could hold a name.

use super::desk::LiveDesk;
use crate::api::payloads::hospital::CaseRow;
use crate::screens::patient::Urgency;
use domain::patient::details::COMPLAINTS;
use leptos::prelude::*;

#[component]
pub fn Arrivals(desk: LiveDesk) -> AnyView {
    let coming = Memo::new(move |_| {
        let mut rows = desk.rows.get();
        rows.retain(|row| row.is_bound_here() && row.ending.is_none());
        rows.sort_by_key(|row| {
            (row.progress.arrived_at.is_none(), row.findings.arrives_at.is_none(), row.findings.arrives_at)
        });
        rows
    });
    view! {
        <h1>"到着予定　" <span class="hint">{move || format!("現在 {}", desk.now.get().clock())}</span></h1>
        <ul class="arrivals">{move || coming.get().into_iter().map(line).collect_view()}</ul>
        <p class="empty" hidden=move || !coming.read().is_empty()>"こちらへ向かっている患者はいません。"</p>
    }
    .into_any()
}

fn line(row: CaseRow) -> AnyView {
    let complaints: Vec<_> =
        row.findings.complaint.split('、').filter(|item| COMPLAINTS.contains(item)).collect();
    let time = match (row.progress.arrived_at, row.findings.arrives_at) {
        (Some(at), _) => format!("{} 到着済み", at.clock()),
        (None, Some(at)) => format!("{} 予定", at.clock()),
        (None, None) => "時刻未定".into(),
    };
    let stage = row.progress.left_scene_at.map_or("現場".into(), |at| format!("{} 現場出発", at.clock()));
    view! {
        <li class="card">
            <strong>{time}</strong>
            <span>{row.number.to_string()} <Urgency row=row.clone() /></span>
            <span>{format!("{}　{}", row.findings.age_and_sex(), complaints.join("、"))}</span>
            <small>
                {format!(
                    "{}　{stage}{}",
                    row.crew.name,
                    if row.ours { "" } else { "　未確定（電話で合意）" }
                )}
            </small>
        </li>
    }
    .into_any()
}
