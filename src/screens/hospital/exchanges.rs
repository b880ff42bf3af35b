//! Questions to the crew, and the note that the hospital's staff share.

use super::desk::{LiveDesk, Steps};
use crate::api::payloads::hospital::CaseDetail;
use crate::ui::line_box::LineBox;
use crate::ui::problem::MaybeProblem;
use domain::case::exchange::{HospitalStep, MOST_LINE_CHARS, MOST_NOTE_CHARS};
use leptos::prelude::*;

const QUICK_QUESTIONS: &[&str] =
    &["抗凝固薬の内服はありますか", "家族と連絡は取れますか", "感染症の疑いはありますか"];

fn entry(heading: String, text: String) -> AnyView {
    view! { <li class="exchange"><span class="hint">{heading}</span><p class="as-typed">{text}</p></li> }
        .into_any()
}

#[component]
pub fn Questions(desk: LiveDesk, detail: Memo<CaseDetail>) -> AnyView {
    let steps = Steps::new(desk, detail.get_untracked().row.number);
    let asked = move || {
        let asked = detail.get().questions.into_iter().map(|question| {
            entry(
                question.at.clock(),
                format!("{}\n→ {}", question.text, question.reply.as_deref().unwrap_or("回答待ち")),
            )
        });
        asked.collect_view()
    };
    let send = move |text: String, sent: Callback<()>| steps.take_then(HospitalStep::Ask { text }, sent);
    view! {
        <section class="card">
            <h2>"救急隊への質問"</h2>
            <LineBox label="質問" action="質問する" quick=QUICK_QUESTIONS most=MOST_LINE_CHARS on_send=send />
            <MaybeProblem problem=steps.problem />
            <ul class="stack">{asked}</ul>
        </section>
    }
    .into_any()
}

/// Lines are added and never overwritten, so two people writing at once lose nothing.
#[component]
pub fn Notes(desk: LiveDesk, detail: Memo<CaseDetail>) -> AnyView {
    let steps = Steps::new(desk, detail.get_untracked().row.number);
    let notes = move || {
        let notes = detail.get().notes.into_iter().filter(|_| !desk.is_idle.get());
        notes.map(|note| entry(format!("{} {}", note.at.clock(), note.author), note.text)).collect_view()
    };
    let send = move |text: String, sent: Callback<()>| steps.take_then(HospitalStep::Note { text }, sent);
    view! {
        <section class="card">
            <h2>"院内メモ " <span class="hint">"自院の職員にだけ表示されます"</span></h2>
            <LineBox label="メモ" action="メモを追加" most=MOST_NOTE_CHARS on_send=send />
            <MaybeProblem problem=steps.problem />
            <ul class="stack">{notes}</ul>
        </section>
    }
    .into_any()
}
