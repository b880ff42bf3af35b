//! The bar at the foot of a case, which is always in view.

use super::answer::{AnswerButtons, InstructionButton, ReasonButton};
use super::confirm::{ConfirmButton, WithdrawButton};
use super::desk::{LiveDesk, Steps};
use super::doctors::AskDoctor;
use super::wording::{elapsed, standing_of, status_text};
use crate::api::payloads::hospital::CaseRow;
use crate::browser::keys;
use crate::ui::problem::MaybeProblem;
use domain::case::Ending;
use leptos::prelude::*;

#[component]
pub fn Response(desk: LiveDesk, row: Memo<CaseRow>, has_keys: Memo<bool>) -> AnyView {
    let number = row.with_untracked(|row| row.number);
    let steps = Steps::new(desk, number);
    keys::press_shortcuts();
    let ours = Memo::new(move |_| row.with(|row| row.ours));
    // Apart from the status, which a screen reader would otherwise read out every second.
    let remark = move || {
        row.with(|row| match row.consulting_since {
            _ if row.agreed_with_us == Some(false) && !row.ours => "救急隊は他院と合意済み".to_owned(),
            Some(since) if row.is_consult_overdue => {
                format!("{}経過。回答をお願いします", elapsed(since, desk.now.get()))
            }
            Some(since) => format!("{}経過", elapsed(since, desk.now.get())),
            None => String::new(),
        })
    };
    let progress = move || {
        row.with(|row| match (row.ending, row.progress.facts().pop()) {
            (None, Some((label, at))) => format!("{label} {at}"),
            _ => status_text(row, &desk.hospital.get_value()),
        })
    };
    let buttons = move || match ours.get() {
        true => view! {
            <div class="response-buttons">
                <p class="hint">{progress}</p>
                <div hidden=move || row.with(|row| row.ending == Some(Ending::HandedOver))>
                    <WithdrawButton row steps />
                </div>
            </div>
        }
        .into_any(),
        false => view! {
            <div class="response-buttons">
                <div><h3>"電話の前に"</h3><AnswerButtons row steps has_keys /></div>
                <div class="apart"><h3>"電話の後に"</h3><ConfirmButton row steps has_keys /></div>
            </div>
        }
        .into_any(),
    };
    view! {
        <section class="response" aria-label="自院の回答" data-open=move || row.with(|row| row.standing.is_none())>
            <MaybeProblem problem=steps.problem />
            <div class="response-state">
                <p class="response-standing" role="status">{move || row.with(standing_of)}</p>
                <span class="response-remark" class:due=move || row.with(|row| row.is_consult_overdue)>{remark}</span>
                <ReasonButton desk row steps />
                <InstructionButton desk row />
                <AskDoctor desk number />
            </div>
            {buttons}
        </section>
    }
    .into_any()
}
