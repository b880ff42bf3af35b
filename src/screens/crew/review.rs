use super::Screen;
use super::photo_picker::{Countdown, LocalPhoto};
use super::wizard::Flow;
use crate::screens::patient::PatientSummary;
use crate::ui::facts::Facts;
use crate::ui::problem::MaybeProblem;
use domain::patient::SmsTo;
use leptos::prelude::*;

#[component]
pub fn Review(flow: Flow) -> AnyView {
    let Some(entry) = flow.checked.get_untracked() else { return ().into_any() };
    let ambulance = flow.vehicle.ambulance.get_value();
    let areas: Vec<_> = ambulance
        .areas
        .into_iter()
        .filter(|area| entry.areas.contains(&area.id))
        .map(|area| area.name)
        .collect();
    let sms = match entry.sms_to {
        SmsTo::Registered => ambulance.masked_phone.unwrap_or_default(),
        SmsTo::Number(number) => number,
        SmsTo::Nobody => "受け取らない".into(),
    };
    let sending = move || {
        let position = if flow.position.with(Option::is_some) {
            "取得済み"
        } else {
            "未取得（なくても登録できます）"
        };
        view! {
            <Facts
                facts=vec![("通知先", areas.join("、")), ("SMS", sms.clone()), ("位置情報", position.into())]
            />
        }
    };
    let is_preparing = move || flow.photos.preparing.get() > 0;
    let photos = move || {
        flow.photos.preparing.track();
        let photos = flow.photos.chosen().into_iter().map(|photo| {
            view! {
                <li>
                    <LocalPhoto id=photo.id />
                    <small>{if photo.held { "確定まで隠す" } else { "すぐに表示" }}</small>
                </li>
            }
        });
        photos.collect_view()
    };
    view! {
        <h1>"入力内容の確認"</h1>
        <section class="card">
            <PatientSummary patient=entry.patient />
            <ul class="thumbnails">{photos}</ul>
        </section>
        <section class="card">{sending}</section>
        <div class="action-bar">
            <MaybeProblem problem=flow.problem />
            <Countdown flow />
            <button class="button" disabled=flow.busy on:click=move |_| flow.vehicle.show(Screen::Entry)>"前へ"</button>
            <button
                class="button primary"
                disabled=move || flow.busy.get() || is_preparing()
                on:click=move |_| flow.register()
            >
                {move || match (flow.busy.get(), is_preparing()) {
                    (true, _) => "送信中…",
                    (_, true) => "写真を準備中…",
                    _ => "登録",
                }}
            </button>
        </div>
    }
    .into_any()
}
