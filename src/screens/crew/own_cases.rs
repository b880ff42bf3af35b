use super::Screen;
use super::outbox::{Outbox, OwnCase};
use crate::browser::live::Link;
use crate::ui::fold::Fold;
use crate::ui::slim::Slim;
use domain::case::Status;
use leptos::prelude::*;

/// Ways back to the cases that this phone registered.
#[component]
pub fn OwnCases(outbox: Outbox) -> AnyView {
    let line = move |own: OwnCase| {
        let time = own.pressed_at().clock();
        let stale = if matches!(outbox.link.get(), Link::Lost(_)) { "（更新停止中）" } else { "" };
        let text = match (own.number, outbox.case(&own)) {
            (None, _) => format!("未送信の患者（{time}）"),
            (Some(number), None) => format!("{number}（{time}）"),
            (Some(number), Some(case)) => {
                format!(
                    "{number}　{}　{}{stale}",
                    case.patient.findings.age_and_sex(),
                    case.board.state.label()
                )
            }
        };
        let is_unsent = own.number.is_none();
        view! {
            <button
                type="button"
                class="button"
                class:unsent=is_unsent
                on:click=move |_| outbox.vehicle.show(Screen::Case(own.key.clone()))
            >
                {text}
            </button>
        }
    };
    let cases = move |ended: bool| {
        let has_ended =
            |own: &OwnCase| outbox.case(own).is_some_and(|case| case.board.status == Status::Ended);
        outbox
            .own
            .get()
            .into_iter()
            .filter(|own| !outbox.is_closed(own) && has_ended(own) == ended)
            .collect::<Vec<_>>()
    };
    let lines = move |ended| move || cases(ended).into_iter().map(line).collect_view();
    let closed = move || {
        let lost = outbox.own.get().into_iter().filter(|own| outbox.is_closed(own) && !own.has_ended);
        let numbers: Vec<String> = lost.filter_map(|own| Some(own.number?.to_string())).collect();
        (!numbers.is_empty()).then(|| {
            let text = format!(
                "{} は、この端末ではもう更新されません。対応中なら、病院には電話で連絡してください。",
                numbers.join("、")
            );
            view! { <p class="notice">{text}</p> }
        })
    };
    view! {
        {closed}
        <nav class="own-cases" aria-label="この端末で登録した患者">{lines(false)}</nav>
        <div hidden=move || cases(true).is_empty()>
            <Fold title="終了した患者"><div class="own-cases">{lines(true)}</div></Fold>
        </div>
    }
    .served()
}
