//! 受入確定 and its withdrawal: the commitment after the call.

use super::desk::Steps;
use crate::api::payloads::hospital::CaseRow;
use crate::ui::dialog::Confirm;
use domain::case::exchange::HospitalStep;
use leptos::prelude::*;

#[component]
pub fn ConfirmButton(row: Memo<CaseRow>, steps: Steps, has_keys: Memo<bool>) -> AnyView {
    let wording = Wording {
        button: "受入確定",
        class: "button confirm",
        question: "の受入を確定しますか",
        effect: "確定すると氏名と生年月日が表示され、他院の一覧からは消えます。",
        action: "救急隊と電話し受入確定",
    };
    view! { <TwoTaps row steps step=HospitalStep::Confirm wording has_keys /> }.into_any()
}

#[component]
pub fn WithdrawButton(row: Memo<CaseRow>, steps: Steps) -> AnyView {
    let wording = Wording {
        button: "受入確定の取り下げ",
        class: "button",
        question: "の受入確定を取り下げますか",
        effect: "取り下げると搬送先調整中に戻り、他院にも表示されます。救急隊には必ず電話でも伝えてください。",
        action: "受入確定を取り下げる",
    };
    view! { <TwoTaps row steps step=HospitalStep::Withdraw wording /> }.into_any()
}

#[derive(Clone, Copy)]
struct Wording {
    button: &'static str,
    class: &'static str,
    question: &'static str,
    effect: &'static str,
    action: &'static str,
}

#[component]
fn TwoTaps(
    row: Memo<CaseRow>,
    steps: Steps,
    step: HospitalStep,
    wording: Wording,
    /// Whether C on the keyboard is the first tap.
    #[prop(optional)]
    has_keys: Option<Memo<bool>>,
) -> AnyView {
    let (asking, step) = (RwSignal::new(false), StoredValue::new(step));
    let dialog = move || {
        let row = row.get_untracked();
        let warning = if row.agreed_with_us == Some(false) && !row.ours {
            "【注意】救急隊は他院との合意を記録しています。"
        } else {
            ""
        };
        view! {
            <Confirm
                title=format!("{} {}", row.number, wording.question)
                text=format!("{warning}{}、{}。{}", row.findings.age_and_sex(), row.crew.name, wording.effect)
                action=wording.action
                on_confirm=move || steps.take(step.get_value())
                on_close=move || asking.set(false)
            />
        }
    };
    view! {
        <button
            class=wording.class
            aria-keyshortcuts=move || has_keys.is_some_and(|has_keys| has_keys.get()).then_some("C")
            disabled=move || steps.is_blocked()
            on:click=move |_| asking.set(true)
        >
            {wording.button}
        </button>
        {move || asking.get().then(dialog)}
    }
    .into_any()
}
