//! Putting a case on the on-call doctor's own phone.

use super::desk::{LiveDesk, Steps};
use crate::api::hospital;
use crate::api::payloads::hospital::{Doctor, Doctors};
use crate::browser::clock;
use crate::ui::button::Button;
use crate::ui::dialog::Dialog;
use crate::ui::fold::Fold;
use crate::ui::problem::MaybeProblem;
use domain::case::CaseNumber;
use domain::case::exchange::HospitalStep;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[component]
pub fn AskDoctor(desk: LiveDesk, number: CaseNumber) -> AnyView {
    let open = RwSignal::new(false);
    view! {
        <button class="button" disabled=move || !desk.hydrated.get() on:click=move |_| open.set(true)>
            "医師のスマホに送る"
        </button>
        <Show when=move || open.get()>
            <Chooser desk number open />
        </Show>
    }
    .into_any()
}

#[component]
fn Chooser(desk: LiveDesk, number: CaseNumber, open: RwSignal<bool>) -> AnyView {
    let steps = Steps::new(desk, number);
    let (found, outcome) = (RwSignal::new(None::<Doctors>), RwSignal::new(None::<String>));
    Effect::new(move || {
        spawn_local(async move {
            match clock::in_time(hospital::list_doctors(number)).await {
                Ok(doctors) => _ = found.try_set(Some(doctors)),
                Err(error) => _ = steps.problem.try_set(Some(error.message)),
            }
        });
    });
    let choice = move |doctor: Doctor| {
        let Doctor { id, name, has_push, is_routed } = doctor;
        let (note, news) = match has_push {
            true => (
                if is_routed { "（この患者の担当）" } else { "" },
                "に通知を送りました。急ぐときは電話もしてください。",
            ),
            false => {
                ("（通知なし・要電話）", "には通知が届きません。電話で、Hansoを開くよう伝えてください。")
            }
        };
        let news = format!("{name}{news}");
        let sent = Callback::new(move |()| outcome.set(Some(news.clone())));
        let label = format!("{name}{note}");
        view! { <Button label on_press=move || steps.take_then(HospitalStep::AskDoctor { user: id }, sent) /> }
    };
    let ways = move || match found.get() {
        None if steps.problem.read().is_some() => ().into_any(),
        None => view! { <p class="hint">"読み込み中…"</p> }.into_any(),
        Some(Doctors { users, link, qr_code }) if users.is_empty() => {
            view! { <p>"スマホでログインしている利用者がいません。"</p> <Address link qr_code /> }.into_any()
        }
        Some(Doctors { users, link, qr_code }) => {
            let choices = users.into_iter().map(choice).collect_view();
            view! {
                <div class="stack doctors">{choices}</div>
                <Fold title="ほかの医師にQRコードで渡す"><Address link qr_code /></Fold>
            }
            .into_any()
        }
    };
    view! {
        <Dialog title="医師のスマホに送る" on_close=move || open.set(false)>
            {ways}
            <p class="notice" role="status" hidden=move || outcome.read().is_none()>{move || outcome.get()}</p>
            <MaybeProblem problem=steps.problem />
            <Button label="閉じる" on_press=move || open.set(false) />
        </Dialog>
    }
    .into_any()
}

#[component]
fn Address(link: String, qr_code: String) -> AnyView {
    view! {
        <p>"医師のスマホで読み取ってください。医師自身がログインすると、この患者が開きます。"</p>
        <div class="qr" role="img" aria-label="この患者のQRコード" inner_html=qr_code></div>
        <p class="link-to-copy">{link}</p>
    }
    .into_any()
}
