//! One case in a list: what a hospital decides by, and no name.

use super::answer::{AnswerButtons, ReasonButton};
use super::desk::{LiveDesk, Steps};
use super::groups::Group;
use super::wording::{elapsed, standing_of, status_text};
use crate::api::payloads::hospital::CaseRow;
use crate::screens::patient::{Flags, Urgency, marked_readings};
use crate::screens::steady::Steady;
use crate::ui::problem::MaybeProblem;
use domain::case::{Alert, CaseNumber};
use domain::code::Code;
use domain::time::Timestamp;
use leptos::prelude::*;

/// When the case goes, the row is blanked but keeps its height until it is removed.
#[component]
pub fn Row(desk: LiveDesk, number: CaseNumber, opened: Memo<Option<CaseNumber>>, steady: Steady) -> AnyView {
    let Some(first) = untrack(|| desk.row(number)) else { return ().into_any() };
    let row = Memo::new(move |last: Option<&CaseRow>| {
        desk.row(number).unwrap_or_else(|| last.unwrap_or(&first).clone())
    });
    // A new flag can make a row taller, which would move those below it.
    let shown = steady.hold(row);
    let ours = Memo::new(move |_| row.with(|row| row.ours));
    let steps = Steps::new(desk, number);
    // Beside a case, only that case's own buttons are on the screen.
    let has_buttons = Memo::new(move |_| opened.get().is_none());
    let side = move || {
        let buttons = match ours.get() {
            true => view! { <span class="tag" data-kind="confirmed">"受入確定"</span> }.into_any(),
            false => view! {
                <AnswerButtons row steps />
                // Always takes up its room, so that answering does not move the rows below.
                <div class="answer-note"><ReasonButton desk row steps /></div>
            }
            .into_any(),
        };
        view! { <div class="case-side">{buttons} <MaybeProblem problem=steps.problem /></div> }
    };
    view! {
        <li
            class="case"
            class:gone=move || desk.row(number).is_none()
            data-case=number.to_string()
            data-group=move || shown.with(|row| Group::of(row).code())
            data-colour=move || shown.with(|row| row.urgency.map_or("none", |level| level.colour().code()))
        >
            <a
                class="case-link"
                href=format!("/hospital/cases/{number}")
                aria-current=move || (opened.get() == Some(number)).then_some("page")
            >
                {move || summary(desk, shown.get())}
            </a>
            {move || has_buttons.get().then(side)}
        </li>
    }
    .into_any()
}

fn summary(desk: LiveDesk, row: CaseRow) -> AnyView {
    let (group, at) = (Group::of(&row), row.registered_at);
    let complaint = if row.findings.complaint.is_empty() {
        "主訴は未入力".to_owned()
    } else {
        row.findings.complaint.clone()
    };
    let (eta, onset_at, has_arrived) = (row.eta.to_owned(), row.onset_at, row.progress.arrived_at.is_some());
    let away = move || {
        let (text, is_stale) = match &eta {
            _ if group == Group::Finished => return None,
            _ if has_arrived => ("到着済み".to_owned(), false),
            Some(eta) => (eta.label(desk.now.get()), eta.is_stale(desk.now.get())),
            None => return None,
        };
        Some(view! { <strong class="away" class:stale=is_stale>{text}</strong> })
    };
    let waited = move || match group {
        Group::Coming | Group::Finished => format!("登録 {}", at.ago(desk.now.get())),
        _ => format!("待ち {}", elapsed(at, desk.now.get())),
    };
    let onset = move || onset_at.map(|at| format!("発症 {}", at.ago(desk.now.get())));
    let more = [
        (!row.findings.history.is_empty()).then(|| format!("既往歴：{}", row.findings.history)),
        Some(row.crew.name.clone()),
        Some(format!("{} 登録", at.day_and_clock())),
        Some(status_text(&row, &desk.hospital.get_value())),
        (row.photo_count > 0).then(|| format!("写真{}枚", row.photo_count)),
        row.amended_at.map(|at| format!("{} 修正あり", at.clock())),
    ];
    let more = more.into_iter().flatten().collect::<Vec<_>>().join("　");
    let (who, number, activity) =
        (row.findings.age_and_sex(), row.number.to_string(), row.daily_activity.clone());
    let (vitals, state, cautions) = (vitals_line(desk, &row), state_tag(desk, &row), cautions(&row));
    view! {
        <span class="case-head">
            <Urgency row />
            <strong>{who}</strong>
            <strong class="case-complaint">{complaint}</strong>
        </span>
        <span class="case-tags">{cautions}</span>
        <span class="case-line">{vitals} <span>{activity}</span> <span>{onset}</span></span>
        <span class="case-tags">
            <span class="number">{number}</span>
            <span class="case-waited">{waited}</span>
            {state}
            {away}
        </span>
        <span class="case-more">{more}</span>
    }
    .into_any()
}

/// The category, the flags, and whether the patient is this hospital's own.
pub fn cautions(row: &CaseRow) -> AnyView {
    let category = row.category.clone();
    let category = (!category.is_empty()).then(|| view! { <span class="flag category">{category}</span> });
    let mut flags = row.flags.clone();
    flags.extend(row.is_usual_hospital.then(|| "当院かかりつけ".to_owned()));
    view! { {category} <Flags flags /> }.into_any()
}

/// A value from before the newest set carries its own age.
fn vitals_line(desk: LiveDesk, row: &CaseRow) -> AnyView {
    let Some(latest) = row.latest() else { return view! { <span>"バイタル未入力"</span> }.into_any() };
    let newest = latest.values.at;
    let item = move |text: String, mark: Option<&'static str>, at: Timestamp| {
        let age = move || (at != newest).then(|| format!("（{}）", at.ago(desk.now.get())));
        view! { <span><span data-mark=mark>{text}</span>{age}</span> }.into_any()
    };
    let mut items = Vec::new();
    for (reading, mark, at) in marked_readings(&latest, row.findings.age) {
        let Some(value) = reading.value else { continue };
        // JCS 0 and 132/80 need no label.
        let is_plain = matches!(reading.label, "意識" | "血圧");
        items.push(item(if is_plain { value } else { format!("{} {value}", reading.label) }, mark, at));
    }
    items.extend(latest.remarks().into_iter().map(|(text, at)| item(text, None, at)));
    items.into_any()
}

/// What is new, or else where this hospital stands.
fn state_tag(desk: LiveDesk, row: &CaseRow) -> AnyView {
    let news = row.alert.filter(|alert| !matches!(alert, Alert::NewCase | Alert::Agreed));
    let (kind, text) = match (news, row.standing) {
        _ if row.is_consult_overdue => ("due", "要回答・医師に確認中".to_owned()),
        (Some(alert), _) => ("news", alert.label().to_owned()),
        _ if row.consulting_since.is_some() => ("none", standing_of(row)),
        _ if row.ours => return ().into_any(),
        _ if row.agreed_with_us == Some(false) => ("none", "他院と合意".to_owned()),
        (None, Some(standing)) => (standing.answer().code(), standing_of(row)),
        (None, None) if row.is_alerted && !row.is_seen => ("news", "未読".to_owned()),
        (None, None) => return ().into_any(),
    };
    let since = row.consulting_since;
    let age = move || since.map(|since| format!(" {}", elapsed(since, desk.now.get())));
    view! { <span class="tag" data-kind=kind>{text}{age}</span> }.into_any()
}
