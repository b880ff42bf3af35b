//! The latest vital signs, large, above the sets before them.

use super::changes::Look;
use crate::api::payloads::hospital::CaseDetail;
use crate::screens::patient::marked_readings;
use domain::patient::latest::Latest;
use domain::time::Timestamp;
use leptos::prelude::*;

/// Older ones are in the full trend.
const MOST_EARLIER_SETS: usize = 2;

pub fn vitals_table(detail: &CaseDetail, look: Look) -> AnyView {
    let Some(latest) = Latest::of(&detail.vitals) else {
        return view! { <p class="hint">"バイタルサインは未入力です。"</p> }.into_any();
    };
    let newest = latest.values.at;
    let when = |at: Timestamp| if at == newest { String::new() } else { format!("（{}）", at.clock()) };
    let (mut headings, mut cells) = (Vec::new(), Vec::new());
    for (reading, mark, at) in marked_readings(&latest, detail.row.findings.age) {
        let label = reading.label;
        let when = if reading.value.is_some() { when(at) } else { String::new() };
        let value = reading.value.unwrap_or_else(|| "－".into());
        headings.push(view! { <th scope="col">{label}</th> });
        cells.push(
            view! { <td data-fact=label><span data-mark=mark>{value}</span><small>{when}</small></td> },
        );
    }
    let is_corrected = look.changed_labels(detail).iter().any(|label| label == "バイタルの訂正");
    let is_new = is_corrected || detail.vitals.len() > look.vitals;
    let mut earlier = Vec::new();
    for (index, set) in detail.vitals.iter().enumerate().rev().skip(1).take(MOST_EARLIER_SETS) {
        let (is_new, time) = (index >= look.vitals, set.at.clock());
        let values = set.readings().map(|reading| reading.value.unwrap_or_else(|| "－".into()));
        let cells: Vec<_> = values.into_iter().map(|text| view! { <td>{text}</td> }).collect();
        earlier.push(view! { <tr><th scope="row" class:changed=is_new>{time}</th>{cells}</tr> });
    }
    let mut remarks: Vec<String> =
        latest.remarks().into_iter().map(|(text, at)| format!("{text}{}", when(at))).collect();
    let older = detail.vitals.len().saturating_sub(MOST_EARLIER_SETS + 1);
    remarks.extend((older > 0).then(|| format!("これより前の{older}回は「詳細・修正」にあります")));
    let remarks = (!remarks.is_empty()).then(|| view! { <p class="vitals-remarks">{remarks.join("　")}</p> });
    let time = newest.clock();
    view! {
        <div class="case-vitals" tabindex="0" role="group" aria-label="バイタルの推移">
            <table>
                <thead><tr><th scope="col">"時刻"</th>{headings}</tr></thead>
                <tbody>
                    <tr class="latest"><th scope="row" class:changed=is_new>{time}</th>{cells}</tr>
                    {earlier}
                </tbody>
            </table>
            {remarks}
        </div>
    }
    .into_any()
}
