use super::answer::AnswerButtons;
use super::desk::{LiveDesk, Steps};
use crate::api::payloads::hospital::CaseRow;
use crate::screens::patient::{Flags, Urgency};
use crate::ui::problem::MaybeProblem;
use domain::case::CaseNumber;
use domain::code::Code;
use leptos::prelude::*;

/// One case in a list. When the case goes, the row is blanked but keeps its height until it is removed.
#[component]
pub fn Row(desk: LiveDesk, number: CaseNumber) -> AnyView {
    let Some(first) = untrack(|| desk.row(number)) else { return ().into_any() };
    let row = Memo::new(move |last: Option<&CaseRow>| {
        desk.row(number).unwrap_or_else(|| last.unwrap_or(&first).clone())
    });
    let ours = Memo::new(move |_| row.with(|row| row.ours));
    let steps = Steps::new(desk, number);
    let side = move || match ours.get() {
        true => view! { <span class="tag" data-kind="confirmed">"受入確定"</span> }.into_any(),
        false => view! { <AnswerButtons row steps /> }.into_any(),
    };
    view! {
        <li class="case" class:gone=move || desk.row(number).is_none() data-case=number.to_string()>
            <a class="case-link" href=format!("/hospital/cases/{number}")>
                {move || view! { <Summary desk row=row.get() /> }}
            </a>
            <div class="case-side">{side} <MaybeProblem problem=steps.problem /></div>
        </li>
    }
    .into_any()
}

#[component]
pub fn Summary(desk: LiveDesk, row: CaseRow) -> AnyView {
    let at = row.registered_at;
    let photos = (row.photo_count > 0).then(|| format!("　写真{}枚", row.photo_count));
    let status = status_text(&row, &desk.hospital.get_value());
    let amended = row.amended_at.map(|at| format!("　{} 修正あり", at.clock()));
    let (findings, latest) = (&row.findings, row.latest());
    let vitals = move || latest.as_ref().map(|latest| latest.summary(desk.now.get()));
    view! {
        <span class="case-head">
            <span class="number">{row.number.to_string()}</span>
            <Urgency row=row.clone() />
            <strong>{findings.age_and_sex()}</strong>
            <span class="hint">{move || format!("{}（{}）", at.day_and_clock(), at.ago(desk.now.get()))}</span>
        </span>
        <span class="case-complaint">
            {if findings.complaint.is_empty() { "主訴は未入力".into() } else { findings.complaint.clone() }}
        </span>
        <span class="case-line">{(!findings.history.is_empty()).then(|| format!("既往歴：{}", findings.history))}</span>
        <span class="case-line"><Cautions desk row=row.clone() /></span>
        <span class="case-line">{vitals}</span>
        <span class="hint">{row.crew.name.clone()} "　" {status} {photos} {amended}</span>
    }
    .into_any()
}

/// The category, the flags and the time since onset.
#[component]
pub fn Cautions(desk: LiveDesk, row: CaseRow) -> AnyView {
    let onset = move || row.onset_at.map(|at| format!("発症 {}", at.ago(desk.now.get())));
    view! {
        <strong>{(!row.category.is_empty()).then(|| format!("{}　", row.category))}</strong>
        <Flags flags=row.flags />
        <span>{onset}</span>
    }
    .into_any()
}

pub fn status_text(row: &CaseRow, hospital: &str) -> String {
    let status = row.ending.map_or(row.status.label(), Code::label);
    match row.agreed_with_us {
        _ if row.ours => format!("{status}：{hospital}"),
        Some(true) => format!("{status}（自院と電話で合意。受入確定を押してください）"),
        Some(false) => format!("{status}（他院と電話で合意済み）"),
        None => status.into(),
    }
}
