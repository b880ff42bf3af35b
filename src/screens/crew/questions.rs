//! Hospitals' questions, answered in a tap or a line.

use super::menu::Asking;
use super::own_case::OpenCase;
use super::progress::Journey;
use crate::api::payloads::crew::CrewCase;
use crate::ui::button::Button;
use crate::ui::line_box::LineBox;
use crate::ui::slim::Slim;
use domain::case::CaseState;
use domain::case::exchange::{CrewStep, MOST_LINE_CHARS};
use leptos::prelude::*;

pub const QUESTIONS: &str = "questions";
const QUICK_REPLIES: &[&str] = &["はい", "いいえ", "不明", CHECKING];
/// A question with one of these is probably answered with a picture.
const ASKS_FOR_A_PICTURE: [&str; 4] = ["写真", "撮", "心電図", "画像"];
/// This reply promises another.
const CHECKING: &str = "確認中";

/// Once there is a destination, other hospitals' questions no longer matter.
pub fn is_heard(state: CaseState, hospital: i64) -> bool {
    state.is_unplaced() || (state.ending.is_none() && [state.holder, state.agreed].contains(&Some(hospital)))
}

/// Those still open, and the latest. The rest are kept with what was entered.
#[component]
pub fn Questions(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let shown = move || {
        case.with(|case| {
            let state = Journey::of(own, case).state;
            let is_shown = |index: &usize| {
                let question = &case.questions[*index];
                let is_open = question.reply.as_deref().is_none_or(|reply| reply == CHECKING);
                is_heard(state, question.hospital) && (is_open || index + 1 == case.questions.len())
            };
            (0..case.questions.len()).filter(is_shown).collect::<Vec<_>>()
        })
    };
    view! {
        <section id=QUESTIONS class="card crew-questions" tabindex="-1" hidden=move || shown().is_empty()>
            <h2>"病院からの質問"</h2>
            <For each=shown key=|index| *index let:index>
                <Question own case index />
            </For>
        </section>
    }
    .browser_only()
}

#[component]
fn Question(own: OpenCase, case: Memo<CrewCase>, index: usize) -> AnyView {
    let question = move || case.with(|case| case.questions.get(index).cloned());
    let Some(first) = untrack(question) else { return ().into_any() };
    let asker = case.with_untracked(|case| case.board.name_of(first.hospital));
    let reply = move || match own
        .is_queued(|step| matches!(step, CrewStep::Reply { question, .. } if *question == index))
    {
        true => Some("送信待ち".into()),
        false => question()?.reply,
    };
    let send = move |text: String, done: Callback<()>| {
        own.take(CrewStep::Reply { question: index, text });
        done.run(());
    };
    let camera = ASKS_FOR_A_PICTURE.iter().any(|word| first.text.contains(word)).then(|| {
        view! { <Button label="撮影する" on_press=move || own.ask(Asking::Photos) /> }
    });
    view! {
        <div class="stack exchange">
            <div class="asked">
                <p>
                    <span class="hint">{format!("{} {asker}から質問", first.at.clock())}</span>
                    <br />
                    <strong>{first.text}</strong>
                </p>
                {camera}
            </div>
            <p>{move || reply().map(|reply| format!("回答：{reply}"))}</p>
            <div hidden=move || reply().is_some_and(|reply| reply != CHECKING)>
                <LineBox label="回答" action="回答する" quick=QUICK_REPLIES most=MOST_LINE_CHARS on_send=send />
            </div>
        </div>
    }
    .browser_only()
}
