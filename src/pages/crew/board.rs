//! One of the phone's cases: its number, and what each hospital has said.

use super::outbox::{Outbox, OwnCase};
use super::{Cab, Screen};
use crate::api::crew::{CrewCase, Registration};
use crate::browser::live::Link;
use crate::domain::code::Code;
use crate::domain::form::Field;
use crate::pages::patient::{PatientSummary, Ring, Standing};
use crate::ui::link_status::LinkStatus;
use crate::ui::notice::Problem;
use leptos::prelude::*;

#[component]
pub fn CasePage(cab: Cab, outbox: Outbox, key: String) -> AnyView {
    let own = Memo::new(move |_| outbox.find(&key));
    let content = move || match own.get() {
        None => view! { <h1>"患者が見つかりません"</h1> <p>"この端末には、この患者の記録がありません。"</p> }
            .into_any(),
        Some(OwnCase { unsent: Some(registration), problem, .. }) => {
            view! { <Unsent cab outbox registration problem /> }.into_any()
        }
        Some(own) => view! { <Registered outbox own /> }.into_any(),
    };
    view! {
        {content}
        <button class="button" on:click=move |_| cab.show(Screen::Entry)>"別の患者を登録"</button>
    }
    .into_any()
}

#[component]
fn Unsent(cab: Cab, outbox: Outbox, registration: Registration, problem: Option<String>) -> AnyView {
    let mut areas = cab.ambulance.get_value().areas;
    areas.retain(|area| registration.form.ticked(Field::Areas).any(|id| id == area.id.to_string()));
    let hotlines = areas.into_iter().flat_map(|area| area.hospitals).map(|hospital| {
        view! { <li><span>{hospital.name.clone()}</span> <Ring hospital /></li> }
    });
    let advice =
        problem.unwrap_or_else(|| "電波が戻ると自動で送信します。急ぐときは電話してください。".into());
    view! {
        <h1>"未送信"</h1>
        <Problem message=format!("この患者が病院に届いたことを確認できていません。{advice}") />
        <p class="hint" hidden=outbox.is_durable>"端末に保存できませんでした。この画面を閉じないでください。"</p>
        <section class="card">
            <h2>"病院の連絡先"</h2>
            <ul class="rows">{hotlines.collect_view()}</ul>
        </section>
    }
    .into_any()
}

#[component]
fn Registered(outbox: Outbox, own: OwnCase) -> AnyView {
    let number = own.number;
    let photos = (!own.unsent_photos.is_empty())
        .then(|| format!("写真{}枚を送信しています。", own.unsent_photos.len()));
    let board = move || match number.and_then(|number| outbox.case(number)) {
        Some(case) => view! { <Board case /> }.into_any(),
        None if matches!(outbox.link.get(), Link::Live | Link::Refused) => {
            view! { <Problem message="この患者の情報は、この端末ではもう表示できません。" /> }.into_any()
        }
        None => view! { <p class="empty">"読み込み中…"</p> }.into_any(),
    };
    view! {
        <h1>"登録しました"</h1>
        <p class="number large">{number.map(|number| number.to_string())}</p>
        <LinkStatus link=outbox.link />
        <p class="hint" role="status">{photos}</p>
        {own.problem.map(|problem| view! { <Problem message=format!("送れなかった写真があります。{problem}") /> })}
        {board}
    }
    .into_any()
}

#[component]
fn Board(case: CrewCase) -> AnyView {
    let CrewCase { board, patient, photos } = case;
    let hospitals = board.recipients.into_iter().map(|recipient| {
        let hospital = recipient.hospital.clone();
        view! {
            <li>
                <span>{hospital.name.clone()} <Standing recipient is_holder=board.holder == Some(hospital.id) /></span>
                <Ring hospital />
            </li>
        }
    });
    view! {
        <section class="card">
            <h2>{format!("通知先の医療機関（{}）", board.status.label())}</h2>
            <ul class="rows">{hospitals.collect_view()}</ul>
        </section>
        <section class="card">
            <h2>{format!("登録した内容（{}）", board.registered_at.day_and_clock())}</h2>
            <PatientSummary patient />
            <p class="hint">{format!("写真 {}枚", photos.len())}</p>
        </section>
    }
    .into_any()
}
