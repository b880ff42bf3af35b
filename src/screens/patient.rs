//! Pieces of a case that crew and hospital both see.

use crate::api::payloads::crew::{Hotline, RecipientView};
use crate::api::payloads::hospital::CaseRow;
use crate::ui::facts::Facts;
use domain::case::{Answer, CaseState, Reason};
use domain::code::Code;
use domain::patient::Patient;
use domain::patient::vitals::{Reading, Vitals};
use domain::rules::urgency::Level;
use leptos::prelude::*;

#[component]
pub fn Badge(level: Option<Level>, label: String) -> AnyView {
    view! {
        <span class="urgency" data-colour=level.map_or("none", |level| level.colour().code())>{label}</span>
    }
    .into_any()
}

#[component]
pub fn Urgency(row: CaseRow) -> AnyView {
    let declared = row.findings.declared.map(|declared| format!(" {}", declared.label())).unwrap_or_default();
    view! { <Badge level=row.urgency label=format!("{}{declared}", row.urgency_label) /> }.into_any()
}

/// Everything the crew entered about the patient.
#[component]
pub fn PatientSummary(patient: Patient) -> AnyView {
    view! {
        <Facts facts=patient.facts() />
        <p class="notice" hidden=patient.triage.suggested.prompts.is_empty()>
            {patient.triage.suggested.prompts.join("　")}
        </p>
        <VitalSigns sets=patient.vitals />
    }
    .into_any()
}

#[component]
pub fn VitalSigns(sets: Vec<Vitals>) -> AnyView {
    let Some(latest) = sets.last() else {
        return view! { <p class="hint">"バイタルサインは未入力です。"</p> }.into_any();
    };
    let tiles = latest.readings().into_iter().enumerate().map(|(place, reading)| {
        // A later set often holds one sign alone, which must not blank the others.
        let known = sets.iter().rev().find_map(|set| {
            let Reading { value, unit, .. } = set.readings().into_iter().nth(place)?;
            let when = if set == latest { String::new() } else { format!("（{}）", set.at.clock()) };
            Some((value?, format!("{unit}{when}")))
        });
        let (value, unit) = known.unwrap_or((String::new(), "未測定".into()));
        view! {
            <div>
                <dt>{reading.label}</dt>
                <dd>{value} <small>{unit}</small></dd>
            </div>
        }
    });
    let remarks =
        [format!("{} 測定", latest.at.clock())].into_iter().chain(latest.remarks()).collect::<Vec<_>>();
    view! {
        <dl class="vitals">{tiles.collect_view()}</dl>
        <p>{remarks.join("　")}</p>
    }
    .into_any()
}

pub fn answer_text(answer: Answer, reason: Option<Reason>) -> String {
    match reason {
        Some(reason) => format!("{}（{}）", answer.label(), reason.label()),
        None => answer.label().into(),
    }
}

/// Where one hospital stands with a case.
#[component]
pub fn Standing(recipient: RecipientView, state: CaseState) -> AnyView {
    let is = |hospital: Option<i64>| hospital == Some(recipient.hospital.id);
    let (kind, text, time) = match (recipient.answer, recipient.seen_at) {
        _ if is(state.holder) => ("confirmed", "受入確定".into(), None),
        _ if is(state.agreed) => ("able", "電話で合意".into(), None),
        _ if recipient.dismissed => ("unable", "搬送先から変更".into(), None),
        (Some(answer), _) => (answer.code(), answer_text(answer, recipient.reason), recipient.answered_at),
        (None, Some(at)) => ("none", "既読・未回答".into(), Some(at)),
        (None, None) if !recipient.is_alerted => ("none", "表示のみ・未読".into(), None),
        (None, None) => ("none", "通知済み・未読".into(), None),
    };
    let time = time.map(|at| at.clock());
    view! {
        <span class="standing">
            <span class="tag" data-kind=kind>{text}</span>
            <small>{time}</small>
        </span>
    }
    .into_any()
}

/// Rings a hospital's hotline, if it has one.
#[component]
pub fn Ring(hospital: Hotline) -> AnyView {
    let label = format!("{}に電話", hospital.name);
    let link = |phone| view! { <a class="button" href=format!("tel:{phone}") aria-label=label>"電話"</a> };
    hospital.phone.map(link).into_any()
}
