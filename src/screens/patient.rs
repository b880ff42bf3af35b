//! Pieces of a case that crew and hospital both see.

use crate::api::payloads::crew::{Hotline, RecipientView};
use crate::api::payloads::hospital::CaseRow;
use crate::ui::facts::Facts;
use crate::ui::slim::Slim;
use domain::case::{self, Reason};
use domain::code::Code;
use domain::patient::Patient;
use domain::patient::birth::Age;
use domain::patient::latest::Latest;
use domain::patient::vitals::{Deviation, Reading, Vitals};
use domain::rules::urgency::Level;
use domain::time::Timestamp;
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
        <VitalSigns sets=patient.vitals age=patient.findings.age />
    }
    .served()
}

/// Each reading, with an arrow for `data-mark` if it is abnormal, and when it was measured.
pub fn marked_readings(latest: &Latest, age: Age) -> Vec<(Reading, Option<&'static str>, Timestamp)> {
    let readings = latest.readings().zip(latest.values.deviations(age));
    // A JCS that is high is a consciousness that is low, so an arrow would mislead.
    let mark = |reading: &Reading, deviation: Deviation| {
        if reading.label == "意識" { "!" } else { deviation.arrow() }
    };
    readings
        .map(|((reading, at), deviation)| {
            let mark = deviation.map(|deviation| mark(&reading, deviation));
            (reading, mark, at)
        })
        .collect()
}

#[component]
pub fn VitalSigns(
    sets: Vec<Vitals>,
    /// Nothing is marked abnormal without it.
    #[prop(optional)]
    age: Age,
) -> AnyView {
    let Some(latest) = Latest::of(&sets) else {
        return view! { <p class="hint">"バイタルサインは未入力です。"</p> }.served();
    };
    let newest = latest.values.at;
    let when =
        move |at: Timestamp| if at == newest { String::new() } else { format!("（{}）", at.clock()) };
    let tiles = marked_readings(&latest, age).into_iter().map(|(reading, mark, at)| {
        let unit =
            reading.value.as_ref().map_or("未測定".into(), |_| format!("{}{}", reading.unit, when(at)));
        view! {
            <div>
                <dt>{reading.label}</dt>
                <dd><span data-mark=mark>{reading.value.unwrap_or_default()}</span> <small>{unit}</small></dd>
            </div>
        }
    });
    let remarks = latest.remarks().into_iter().map(|(text, at)| format!("　{text}{}", when(at)));
    view! {
        <dl class="vitals">{tiles.collect_view()}</dl>
        <p>{format!("{} 測定{}", newest.clock(), remarks.collect::<String>())}</p>
    }
    .served()
}

/// What changes a hospital's answer.
#[component]
pub fn Flags(flags: Vec<String>) -> AnyView {
    flags.into_iter().map(|flag| view! { <span class="flag">{flag}</span> }).collect_view().into_any()
}

pub fn standing_text(standing: case::Standing, reason: Option<Reason>) -> String {
    match reason.filter(|_| standing == case::Standing::Unable) {
        Some(reason) => format!("{}（{}）", standing.label(), reason.label()),
        None => standing.label().into(),
    }
}

/// Where one hospital stands with a case.
#[component]
pub fn Standing(recipient: RecipientView) -> AnyView {
    let (kind, text, time) = match (recipient.standing, recipient.seen_at) {
        (Some(standing @ case::Standing::Confirmed), _) => ("confirmed", standing.label().into(), None),
        _ if recipient.consulting_since.is_some() => {
            ("consult", "医師に確認中".into(), recipient.consulting_since)
        }
        (Some(standing), _) => {
            let is_answer = matches!(standing, case::Standing::Able | case::Standing::Unable);
            (
                standing.answer().code(),
                standing_text(standing, recipient.reason),
                recipient.answered_at.filter(|_| is_answer),
            )
        }
        (None, Some(at)) => ("none", "既読・未回答".into(), Some(at)),
        (None, None) if recipient.is_unreachable => ("none", "通知が届きません・要電話".into(), None),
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
