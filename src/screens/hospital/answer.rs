//! 受入可, 医師に確認中 and 受入不可: the signal before the call, and what may go with it.

use super::desk::{LiveDesk, Steps};
use crate::api::payloads::hospital::CaseRow;
use crate::ui::button::Button;
use crate::ui::dialog::{Back, Dialog};
use crate::ui::line_box::LineBox;
use crate::ui::problem::MaybeProblem;
use domain::case::exchange::{HospitalStep, MOST_LINE_CHARS};
use domain::case::{Answer, CaseNumber, Reason, Standing};
use domain::code::Code;
use leptos::prelude::*;

const STOCK_INSTRUCTIONS: &[&str] = &[
    "初療のみ",
    "救急入口へ",
    "時間外入口へ",
    "家族の同乗をお願いします",
    "お薬手帳を持参してください",
    "到着5分前に電話してください",
];

/// After a withdrawal, an earlier 受入可 no longer stands.
fn given(row: &CaseRow) -> Option<Answer> {
    row.answer.filter(|_| row.standing != Some(Standing::Withdrew) && row.consulting_since.is_none())
}

#[component]
pub fn AnswerButtons(
    row: Memo<CaseRow>,
    steps: Steps,
    /// Whether a letter on the keyboard presses each.
    #[prop(optional)]
    has_keys: Option<Memo<bool>>,
) -> AnyView {
    // None is 医師に確認中.
    let button = move |answer: Option<Answer>, key: &'static str| {
        let is_pressed = move || match answer {
            Some(_) => row.with(given) == answer,
            None => row.with(|row| row.consulting_since.is_some()),
        };
        let step = move || match answer {
            Some(answer) => HospitalStep::Answer { answer, reason: None },
            None => HospitalStep::Consult,
        };
        view! {
            <button
                class="button answer"
                data-kind=answer.map_or("consult", Code::code)
                aria-pressed=move || is_pressed().to_string()
                aria-keyshortcuts=move || has_keys.is_some_and(|has_keys| has_keys.get()).then_some(key)
                disabled=move || steps.is_blocked()
                on:click=move |_| steps.take(step())
            >
                {answer.map_or("医師に確認中", Code::label)}
            </button>
        }
    };
    view! {
        <div class="answers" role="group" aria-label="受入可否">
            {button(Some(Answer::Able), "Y")}
            {button(None, "D")}
            {button(Some(Answer::Unable), "N")}
        </div>
    }
    .into_any()
}

/// Shown after 受入不可.
#[component]
pub fn ReasonButton(desk: LiveDesk, row: Memo<CaseRow>, steps: Steps) -> AnyView {
    let label = move || {
        row.with(|row| row.reason)
            .map_or("理由を選ぶ（任意）".into(), |reason| format!("理由：{}", reason.label()))
    };
    view! {
        <button
            class="button quiet"
            hidden=move || row.with(given) != Some(Answer::Unable)
            disabled=move || steps.is_blocked()
            on:click=move |_| desk.choosing_reason.set(Some(row.with_untracked(|row| row.number)))
        >
            {label}
        </button>
    }
    .into_any()
}

/// Outside the list, because a refused row changes group, and a dialog that is moved stops being modal.
#[component]
pub fn Reasons(desk: LiveDesk) -> AnyView {
    let close = move || desk.choosing_reason.set(None);
    let dialog = move |number: CaseNumber| {
        let steps = Steps::new(desk, number);
        let button = move |reason: Reason| {
            let choose = move || {
                let step = HospitalStep::Answer { answer: Answer::Unable, reason: Some(reason) };
                steps.take_then(step, close.into());
            };
            view! { <Button label=reason.label() on_press=choose /> }
        };
        view! {
            <Dialog title="受入不可の理由" on_close=close>
                <div class="link-grid">{Reason::ALL.iter().copied().map(button).collect_view()}</div>
                <MaybeProblem problem=steps.problem />
                <button class="button quiet" on:click=move |_| close()>"閉じる"</button>
            </Dialog>
        }
    };
    (move || desk.choosing_reason.get().map(dialog)).into_any()
}

/// Shown after a yes: a condition or an instruction, which the crew sees.
#[component]
pub fn InstructionButton(desk: LiveDesk, row: Memo<CaseRow>) -> AnyView {
    let steps = Steps::new(desk, row.with_untracked(|row| row.number));
    let open = RwSignal::new(false);
    let has_said_yes = move || {
        row.with(|row| {
            row.standing.map(Standing::answer) == Some(Answer::Able)
                && row.consulting_since.is_none()
                && row.ending.is_none()
        })
    };
    let label = move || match row.with(|row| row.instruction.clone()) {
        text if text.is_empty() => "条件・指示を添える".to_owned(),
        text => format!("指示：{text}"),
    };
    let instruct = move |text: String| {
        let close = move || open.set(false);
        steps.take_then(HospitalStep::Instruct { text }, close.into());
    };
    let send = move |text: String, _: Callback<()>| instruct(text);
    view! {
        <button
            class="button instruct"
            hidden=move || !has_said_yes()
            disabled=move || steps.is_blocked()
            on:click=move |_| open.set(true)
        >
            <span>{label}</span>
        </button>
        <Show when=move || open.get()>
            <Dialog title="救急隊への条件・指示" on_close=move || open.set(false)>
                <p class="as-typed">{move || row.with(|row| row.instruction.clone())}</p>
                <LineBox label="条件・指示" action="伝える" quick=STOCK_INSTRUCTIONS most=MOST_LINE_CHARS on_send=send />
                <MaybeProblem problem=steps.problem />
                <div class="actions">
                    <Back />
                    <Show when=move || row.with(|row| !row.instruction.is_empty())>
                        <Button label="指示を取り消す" on_press=move || instruct(String::new()) />
                    </Show>
                </div>
            </Dialog>
        </Show>
    }
    .into_any()
}
