//! 受入可 and 受入不可: the signal before the call.

use super::desk::Steps;
use crate::api::payloads::hospital::CaseRow;
use crate::ui::dialog::Menu;
use domain::case::exchange::HospitalStep;
use domain::case::{Answer, Reason, Standing};
use domain::code::Code;
use leptos::prelude::*;

#[component]
pub fn AnswerButtons(row: Memo<CaseRow>, steps: Steps) -> AnyView {
    // After a withdrawal, an earlier 受入可 no longer stands.
    let given =
        Memo::new(move |_| row.with(|row| row.answer.filter(|_| row.standing != Some(Standing::Withdrew))));
    let choosing_reason = RwSignal::new(false);
    let button = move |answer: Answer| {
        view! {
            <button
                class="button answer"
                data-kind=answer.code()
                aria-pressed=move || (given.get() == Some(answer)).to_string()
                disabled=move || steps.is_blocked()
                on:click=move |_| steps.take(HospitalStep::Answer { answer, reason: None })
            >
                {answer.label()}
            </button>
        }
    };
    let reason = move || {
        row.with(|row| row.reason)
            .map_or("理由を選ぶ（任意）".into(), |reason| format!("理由：{}", reason.label()))
    };
    view! {
        <div class="answers" role="group" aria-label="受入可否">
            {button(Answer::Able)}
            {button(Answer::Unable)}
            // Always takes up its room, so that answering does not move the rows below.
            <span class="answer-note">
                {move || match given.get() {
                    None => "回答は後から変えられます".into_any(),
                    Some(Answer::Able) => "回答済み".into_any(),
                    Some(Answer::Unable) => {
                        view! {
                            <button
                                class="button quiet"
                                disabled=move || steps.is_blocked()
                                on:click=move |_| choosing_reason.set(true)
                            >
                                {reason}
                            </button>
                        }.into_any()
                    }
                }}
            </span>
        </div>
        <Show when=move || choosing_reason.get()>
            <Reasons steps open=choosing_reason />
        </Show>
    }
    .into_any()
}

#[component]
fn Reasons(steps: Steps, open: RwSignal<bool>) -> AnyView {
    let choose = move |code: String| {
        steps.take(HospitalStep::Answer { answer: Answer::Unable, reason: Reason::from_code(&code) });
        open.set(false);
    };
    view! {
        <Menu
            title="受入不可の理由"
            options=Reason::choices()
            on_choose=choose
            on_close=move || open.set(false)
        />
    }
    .into_any()
}
