//! A protocol's questions, one at a time, answered by a key or a click.

use crate::screens::patient::Badge;
use domain::code::Code;
use domain::number;
use domain::rules::urgency::Edition;
use leptos::ev::KeyboardEvent;
use leptos::prelude::*;

pub const QUESTIONS: &str = "questions";
const KEYS: &str = "123456789abcdefghijklmnopqrstuvwxyz";

/// `on_end` runs when the last question is answered.
#[component]
pub fn Questions(
    edition: StoredValue<Edition>,
    answers: RwSignal<Vec<String>>,
    on_end: Callback<()>,
) -> AnyView {
    let question = Memo::new(move |_| edition.read_value().protocol.walk(&answers.read()).question.cloned());
    let answer = move |index: usize| {
        let Some(finding) =
            question.get_untracked().and_then(|question| question.findings.get(index).cloned())
        else {
            return;
        };
        answers.write().push(finding.id);
        // The button that had focus is about to go.
        crate::browser::form::move_to(QUESTIONS);
        if question.get_untracked().is_none() {
            on_end.run(());
        }
    };
    let on_key = move |event: KeyboardEvent| match number::narrow(&event.key()).to_lowercase().as_str() {
        _ if event.ctrl_key() || event.meta_key() || event.alt_key() || event.repeat() => {}
        "backspace" => _ = answers.write().pop(),
        key => {
            if let Some(index) = KEYS.find(key).filter(|_| key.len() == 1) {
                event.prevent_default();
                answer(index);
            }
        }
    };
    let current = move || {
        let question = question.get()?;
        let options = question
            .findings
            .into_iter()
            .zip(KEYS.chars().map(Some).chain(std::iter::repeat(None)))
            .enumerate()
            .map(|(index, (finding, key))| {
                view! {
                    <button type="button" class="button option" on:click=move |_| answer(index)>
                        <kbd>{key.map(String::from)}</kbd>{finding.label}
                    </button>
                }
            });
        Some(view! { <h2>{question.title}</h2> {options.collect_view()} })
    };
    let so_far = move || {
        let edition = edition.read_value();
        let walk = edition.protocol.walk(&answers.read());
        let lines: Vec<String> = walk
            .answered
            .iter()
            .map(|(question, finding)| format!("{} → {}", question.title, finding.label))
            .collect();
        let advice = walk
            .answered
            .iter()
            .flat_map(|(_, finding)| [("診療科：", &finding.department), ("", &finding.advice)]);
        let advice =
            advice.filter(|(_, text)| !text.is_empty()).map(|(label, text)| format!("{label}{text}"));
        let advice: Vec<String> = walk
            .hands_over
            .then(|| "プロトコルでは判定しきれません。担当者が緊急度を判断してください。".into())
            .into_iter()
            .chain(advice)
            .collect();
        let is_floor = walk.question.is_some() || walk.hands_over;
        let label = walk.level.map_or("未判定".into(), |level| {
            format!("{}{}", level.label(), if is_floor { "以上" } else { "" })
        });
        view! {
            <p role="status">
                "判定 "
                <Badge level=walk.level label />
                <span class="hint">{format!("　{}", edition.name())}</span>
            </p>
            <p class="notice as-typed" hidden=advice.is_empty()>{advice.join("\n")}</p>
            <p class="hint as-typed">{lines.join("\n")}</p>
        }
    };
    view! {
        <section id=QUESTIONS class="card questions" tabindex="0" aria-label="質問" on:keydown=on_key>
            <p class="hint">"この枠を選び、番号のキーで答えます。Backspaceで1つ戻ります。"</p>
            {current}
            {so_far}
            <button
                type="button"
                class="button quiet"
                hidden=move || answers.read().is_empty()
                on:click=move |_| _ = answers.write().pop()
            >
                "1つ戻る"
            </button>
        </section>
    }
    .into_any()
}
