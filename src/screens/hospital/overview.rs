//! The part of a case that a doctor decides by.

use super::changes::Look;
use super::desk::LiveDesk;
use super::row::cautions;
use crate::api::payloads::hospital::{CaseDetail, CaseRow};
use crate::screens::patient::Urgency;
use crate::ui::photo_viewer::PhotoGallery;
use crate::ui::video::Videos;
use domain::code::Code;
use domain::patient::form::Field;
use domain::patient::{Facts, Identity};
use leptos::prelude::*;

/// A longer complaint is cut short in the heading, and given whole below.
const MOST_HEADLINE_CHARS: usize = 24;
/// Each has a line of its own, filled in or not. Other facts share lines.
const MAIN_FACTS: [&str; 5] = ["主訴", "発生状況", "既往歴", "服薬", "アレルギー"];
const REPLIES: &str = "隊の回答";
/// The triage's other facts explain the urgency, and are a tap away.
pub const OBSERVED: [&str; 2] = ["観察所見", "文章から読んだ値"];

fn is_long(complaint: &str) -> bool {
    complaint.chars().count() > MOST_HEADLINE_CHARS
}

#[component]
pub fn Headline(
    desk: LiveDesk,
    row: Memo<CaseRow>,
    detail: Memo<CaseDetail>,
    look: RwSignal<Look>,
) -> AnyView {
    let patient = move || {
        let detail = detail.get();
        let changed = look.get().changed_labels(&detail);
        let has_changed = |label: &str| changed.iter().any(|changed| changed == label);
        let (is_new_level, is_new_person, is_new_complaint) =
            (has_changed("緊急度"), has_changed("年齢・性別"), has_changed("主訴"));
        let (row, cautions) = (detail.row.clone(), cautions(&detail.row));
        let (who, mut complaint) = (row.findings.age_and_sex(), row.findings.complaint.clone());
        let label = (!is_long(&complaint)).then_some("主訴");
        if label.is_none() {
            complaint = complaint.chars().take(MOST_HEADLINE_CHARS).chain(['…']).collect();
        } else if complaint.is_empty() {
            complaint = "主訴は未入力".into();
        }
        view! {
            <h2 class="headline">
                <span class:changed=is_new_level><Urgency row /></span>
                <span data-fact="年齢・性別" class:changed=is_new_person>{who}</span>
                <span data-fact=label class:changed=is_new_complaint>{complaint}</span>
            </h2>
            <p class="case-tags">{cautions}</p>
        }
    };
    let onset = move || {
        let at = row.with(|row| row.onset_at)?;
        Some(view! { <span>"発症 " <strong>{move || at.ago(desk.now.get())}</strong></span> })
    };
    let away = move || {
        let row = row.get();
        if let Some(at) = row.progress.arrived_at {
            return Some(view! { <strong>{format!("{} 到着済み", at.clock())}</strong> }.into_any());
        }
        // A new position reaches the list, and does not fetch the case again.
        let (eta, now) = (desk.row(row.number).map_or(row.eta, |listed| listed.eta)?, desk.now.get());
        let (label, note, is_stale) = (eta.label(now), eta.note(now), eta.is_stale(now));
        let away = view! {
            <span>
                "当院まで " <strong class="away" class:stale=is_stale>{label}</strong>
                <small>{format!("（{note}）")}</small>
            </span>
        };
        Some(away.into_any())
    };
    let crew = row.with_untracked(|row| row.crew.name.clone());
    view! {
        {patient}
        <p class="case-times">{onset} {away} <small>{crew}</small></p>
    }
    .into_any()
}

fn facts_of(detail: &CaseDetail, identity: Option<Identity>) -> Facts {
    let findings = &detail.row.findings;
    let entered = |wanted: Field| {
        let found = detail.details.iter().find(|(field, _)| *field == wanted);
        (wanted.label(), found.map(|(_, text)| text.clone()).unwrap_or_default())
    };
    let mut facts = identity.map(|identity| identity.facts()).unwrap_or_default();
    facts.extend(is_long(&findings.complaint).then(|| ("主訴", findings.complaint.clone())));
    facts.extend([entered(Field::Event), ("既往歴", findings.history.clone())]);
    facts.extend([Field::Medicines, Field::Allergies, Field::DailyActivity].map(entered));
    let observed = detail.triage.facts().into_iter().filter(|(label, _)| OBSERVED.contains(label));
    let observed = observed.map(|(label, text)| (label, text.replace('\n', "、")));
    for fact in findings.facts(&detail.details).into_iter().chain(observed) {
        if !["年齢・性別", "主訴"].contains(&fact.0) && facts.iter().all(|shown| shown.0 != fact.0) {
            facts.push(fact);
        }
    }
    if detail.row.progress.arrived_at.is_some() {
        facts.retain(|(label, _)| *label != "到着予定");
    }
    let replies: Vec<String> = detail
        .questions
        .iter()
        .filter_map(|asked| Some(format!("{} → {}", asked.text, asked.reply.as_ref()?)))
        .collect();
    facts.extend((!replies.is_empty()).then(|| (REPLIES, replies.join("\n"))));
    facts
}

#[component]
pub fn Overview(
    desk: LiveDesk,
    detail: Memo<CaseDetail>,
    identity: Memo<Option<Identity>>,
    look: RwSignal<Look>,
) -> AnyView {
    let facts = move || {
        let detail = detail.get();
        let mut changed = look.get().changed_labels(&detail);
        changed.extend((Look::of(&detail).replies > look.get().replies).then(|| REPLIES.to_owned()));
        let line = |(label, text): (&'static str, String)| {
            let (is_main, is_empty) = (MAIN_FACTS.contains(&label), text.is_empty());
            let has_changed = changed.iter().any(|changed| changed == label);
            // A line for each medicine would push the allergies off the screen.
            let text = if is_empty { "未入力".to_owned() } else { text.replace('\n', "　") };
            view! {
                <div class:main=is_main data-label=label>
                    <dt>{label}</dt>
                    <dd class:hint=is_empty class:changed=has_changed>{text}</dd>
                </div>
            }
        };
        facts_of(&detail, identity.get()).into_iter().map(line).collect::<Vec<_>>()
    };
    view! {
        <p class="notice" hidden=move || !desk.is_idle.get()>
            "しばらく操作がないため、氏名・生年月日・写真を隠しています。画面に触れると表示します。"
        </p>
        <div class="overview">
            <dl class="case-facts">{facts}</dl>
            <Media desk detail look />
        </div>
    }
    .into_any()
}

#[component]
fn Media(desk: LiveDesk, detail: Memo<CaseDetail>, look: RwSignal<Look>) -> AnyView {
    // A photo or a video may show a name.
    let at = move |folder: &'static str, ids: Vec<String>| -> Vec<String> {
        ids.into_iter().filter(|_| !desk.is_idle.get()).map(|id| format!("/api/v1/{folder}/{id}")).collect()
    };
    let photos = Memo::new(move |_| at("photos", detail.with(|detail| detail.photos.clone())));
    let videos = Memo::new(move |_| at("videos", detail.with(|detail| detail.videos.clone())));
    let count = Memo::new(move |_| detail.with(Look::of).media);
    let held = move || detail.with(|detail| detail.held_photos + detail.held_videos);
    let added = move || {
        let added = count.get().saturating_sub(look.get().media);
        (added > 0).then(|| view! { <p class="changed">{format!("写真・動画 {added}件")}</p> })
    };
    let note =
        move || (held() > 0).then(|| format!("受入確定後に表示される写真・動画が{}件あります。", held()));
    view! {
        <div class="case-media" hidden=move || count.get() + held() == 0>
            <PhotoGallery addresses=photos />
            <Videos addresses=videos />
            {added}
            <p class="hint">{note}</p>
        </div>
    }
    .into_any()
}
