//! Questions to the crew, and the note that the hospital's staff share.

use super::desk::{LiveDesk, Steps};
use crate::api::payloads::hospital::CaseDetail;
use crate::ui::button::Button;
use crate::ui::line_box::LineBox;
use crate::ui::problem::MaybeProblem;
use domain::case::exchange::{HospitalStep, MOST_LINE_CHARS, MOST_NOTE_CHARS};
use domain::patient::quick_questions;
use leptos::prelude::*;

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
    let offered = Memo::new(move |_| {
        detail.with(|detail| {
            let mut stock = quick_questions::unanswered(&detail.details, &detail.row.flags);
            stock.retain(|text| detail.questions.iter().all(|asked| asked.text != *text));
            stock
        })
    });
    let stock = move |text: &'static str| {
        view! { <Button label=text on_press=move || steps.take(HospitalStep::Ask { text: text.into() }) /> }
    };
    let send = move |text: String, sent: Callback<()>| steps.take_then(HospitalStep::Ask { text }, sent);
    view! {
        <ul class="stack asked">{asked}</ul>
        <MaybeProblem problem=steps.problem />
        <div class="actions stock"><For each=move || offered.get() key=|text| *text children=stock /></div>
        <LineBox label="質問" action="質問する" most=MOST_LINE_CHARS on_send=send />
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
        <p class="hint">"自院の職員にだけ表示されます。"</p>
        <LineBox label="メモ" action="メモを追加" most=MOST_NOTE_CHARS on_send=send />
        <MaybeProblem problem=steps.problem />
        <ul class="stack notes">{notes}</ul>
    }
    .into_any()
}
