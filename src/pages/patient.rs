//! Pieces of a case that crew and hospital both see.

use crate::api::crew::{Hotline, Recipient};
use crate::domain::birth;
use crate::domain::case::{Answer, Reason};
use crate::domain::code::Code;
use crate::domain::patient::{Findings, Identity, Patient};
use crate::domain::vitals::Vitals;
use crate::ui::facts::Facts;
use leptos::prelude::*;

pub fn identity_facts(identity: &Identity) -> Vec<(&'static str, String)> {
    vec![("氏名", identity.name.clone()), ("生年月日", identity.birth.map(birth::show).unwrap_or_default())]
}

pub fn finding_facts(findings: &Findings) -> Vec<(&'static str, String)> {
    vec![
        ("年齢・性別", findings.age_and_sex()),
        ("主訴", findings.complaint.clone()),
        ("既往歴", findings.history.clone()),
    ]
}

/// Everything the crew entered about the patient.
#[component]
pub fn PatientSummary(patient: Patient) -> AnyView {
    view! {
        <Facts facts=[identity_facts(&patient.identity), finding_facts(&patient.findings)].concat() />
        <VitalSigns sets=patient.vitals />
    }
    .into_any()
}

#[component]
pub fn VitalSigns(sets: Vec<Vitals>) -> AnyView {
    let Some(latest) = sets.last() else {
        return view! { <p class="hint">"バイタルサインは未入力です。"</p> }.into_any();
    };
    let tiles = latest.readings().map(|reading| {
        let unit = if reading.value.is_some() { reading.unit } else { "未測定" };
        view! {
            <div>
                <dt>{reading.label}</dt>
                <dd>{reading.value} <small>{unit}</small></dd>
            </div>
        }
    });
    view! { <dl class="vitals">{tiles.into_iter().collect_view()}</dl> }.into_any()
}

pub fn answer_text(answer: Answer, reason: Option<Reason>) -> String {
    match reason {
        Some(reason) => format!("{}（{}）", answer.label(), reason.label()),
        None => answer.label().into(),
    }
}

/// Where one hospital stands with a case.
#[component]
pub fn Standing(recipient: Recipient, is_holder: bool) -> AnyView {
    let (kind, text) = match recipient.answer {
        _ if is_holder => ("confirmed", "受入確定".into()),
        Some(answer) => (answer.code(), answer_text(answer, recipient.reason)),
        None => ("none", "未回答".into()),
    };
    let time = recipient.answered_at.filter(|_| !is_holder).map(|at| at.clock());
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
