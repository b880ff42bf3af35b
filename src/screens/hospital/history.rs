//! What has changed since registration.

use super::desk::LiveDesk;
use crate::api::payloads::hospital::CaseDetail;
use domain::patient::vitals::Vitals;
use leptos::prelude::*;

/// Every set of vital signs, oldest first. Nothing until there are two.
#[component]
pub fn Trend(sets: Vec<Vitals>) -> AnyView {
    let Some(first) = sets.first().filter(|_| sets.len() > 1) else { return ().into_any() };
    let headings = first
        .readings()
        .into_iter()
        .map(|reading| view! { <th scope="col">{reading.label}</th> })
        .collect_view();
    let rows = sets.iter().map(|vitals| {
        let values =
            vitals.readings().into_iter().map(|reading| reading.value.unwrap_or_else(|| "－".into()));
        let cells = values.chain([vitals.remarks().join("、")]).map(|text| view! { <td>{text}</td> });
        view! { <tr><th scope="row">{vitals.at.clock()}</th>{cells.collect_view()}</tr> }
    });
    view! {
        <div class="table" tabindex="0" role="group" aria-label="すべてのバイタル">
            <table>
                <thead><tr><th scope="col">"時刻"</th>{headings}<th scope="col">"備考"</th></tr></thead>
                <tbody>{rows.collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}

#[component]
pub fn Amendments(desk: LiveDesk, detail: Memo<CaseDetail>, shows_identity: Signal<bool>) -> AnyView {
    let lines = move || {
        let shown = detail
            .get()
            .amendments
            .into_iter()
            .rev()
            .filter(|change| !change.is_identity || shows_identity.get());
        let or_blank = |text: String| if text.is_empty() { "（空欄）".into() } else { text };
        let lines = shown.map(|change| {
            view! {
                <li class="exchange">
                    <span class="hint">
                        {move || format!("{}（{}）", change.at.clock(), change.at.ago(desk.now.get()))}
                    </span>
                    <p>
                        {change.label}
                        "："
                        <del>{or_blank(change.before)}</del>
                        " → "
                        <strong>{or_blank(change.after)}</strong>
                    </p>
                </li>
            }
        });
        lines.collect_view()
    };
    view! {
        <section class="stack amendments" hidden=move || detail.with(|detail| detail.amendments.is_empty())>
            <h3>"修正・追記"</h3>
            <ul class="stack">{lines}</ul>
        </section>
    }
    .into_any()
}
