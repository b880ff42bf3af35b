//! Hospitals' questions, answered in a tap or a line.

use super::own_case::OpenCase;
use crate::api::payloads::crew::CrewCase;
use crate::ui::line_box::LineBox;
use domain::case::exchange::{CrewStep, MOST_LINE_CHARS};
use leptos::prelude::*;

pub const QUESTIONS: &str = "questions";
const QUICK_REPLIES: &[&str] = &["はい", "いいえ", "不明", "確認中"];

#[component]
pub fn Questions(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let count = move || case.with(|case| case.questions.len());
    view! {
        <section id=QUESTIONS class="card" tabindex="-1" hidden=move || count() == 0>
            <h2>"病院からの質問"</h2>
            <For each=move || 0..count() key=|index| *index let:index>
                <Question own case index />
            </For>
        </section>
    }
    .into_any()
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
    view! {
        <div class="stack exchange">
            <p>
                <span class="hint">{format!("{} {asker}", first.at.clock())}</span>
                <br />
                <strong>{first.text}</strong>
            </p>
            <p>{move || reply().map(|reply| format!("回答：{reply}"))}</p>
            // 確認中 promises another reply.
            <div hidden=move || reply().is_some_and(|reply| reply != "確認中")>
                <LineBox label="回答" action="回答する" quick=QUICK_REPLIES most=MOST_LINE_CHARS on_send=send />
            </div>
        </div>
    }
    .into_any()
}
