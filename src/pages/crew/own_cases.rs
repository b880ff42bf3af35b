use super::outbox::{Outbox, OwnCase};
use super::{Cab, Screen};
use crate::domain::code::Code;
use leptos::prelude::*;

/// Ways back to the cases that this phone registered.
#[component]
pub fn OwnCases(cab: Cab, outbox: Outbox) -> AnyView {
    let line = move |own: OwnCase| {
        let time = own.made_at.clock();
        let text = match own.number.map(|number| (number, outbox.case(number))) {
            None => format!("未送信の患者（{time}）"),
            Some((number, None)) => format!("{number}（{time}）"),
            Some((number, Some(case))) => {
                format!("{number}　{}　{}", case.patient.findings.age_and_sex(), case.board.status.label())
            }
        };
        let is_unsent = own.number.is_none();
        view! {
            <button class="button" class:unsent=is_unsent on:click=move |_| cab.show(Screen::Case(own.key.clone()))>
                {text}
            </button>
        }
    };
    view! {
        <nav class="own-cases" aria-label="この端末で登録した患者">
            {move || outbox.own.get().into_iter().map(line).collect_view()}
        </nav>
    }
    .into_any()
}
