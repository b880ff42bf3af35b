//! What a ward needs now and then: corrections, why this urgency, the call-out, and other hospitals' answers.

use super::desk::LiveDesk;
use super::history::{Amendments, Trend};
use super::overview::OBSERVED;
use super::wording::status_text;
use crate::api::payloads::hospital::CaseDetail;
use crate::screens::patient::Standing;
use crate::ui::facts::Facts;
use domain::patient::Identity;
use domain::place::Place;
use leptos::prelude::*;

#[component]
pub fn Particulars(desk: LiveDesk, detail: Memo<CaseDetail>, identity: Memo<Option<Identity>>) -> AnyView {
    let judgement = move || {
        let CaseDetail { triage, vitals, .. } = detail.get();
        let mut facts = triage.facts();
        facts.retain(|(label, _)| !OBSERVED.contains(label));
        view! { <Trend sets=vitals /> <h3>"緊急度の根拠"</h3> <Facts facts /> }
    };
    view! {
        <Amendments desk detail shows_identity=Signal::derive(move || identity.read().is_some()) />
        {judgement}
        <Dispatch desk detail />
    }
    .into_any()
}

#[component]
fn Dispatch(desk: LiveDesk, detail: Memo<CaseDetail>) -> AnyView {
    let at = detail.get_untracked().row.registered_at;
    let ago = Memo::new(move |_| at.ago(desk.now.get()));
    let content = move || {
        let CaseDetail { row, place, .. } = detail.get();
        let address = place
            .as_ref()
            .map(|place| place.address.clone().unwrap_or_else(|| "住所は特定できません".into()));
        let mut facts = vec![
            ("ステータス", status_text(&row, &desk.hospital.get_value())),
            ("登録日時", format!("{}（{}）", at.day_and_clock(), ago.get())),
            ("救急隊", format!("{}（{}）", row.crew.name, row.crew.department)),
            ("車両番号", row.crew.vehicle),
            ("出動場所", address.unwrap_or_default()),
        ];
        facts.extend(row.progress.facts());
        view! { <Facts facts empty="位置情報なし" /> {place.map(map_link)} }
    };
    view! { <section class="stack"><h3>"出動"</h3>{content}</section> }.into_any()
}

fn map_link(Place { position, .. }: Place) -> AnyView {
    let address = format!(
        "https://www.google.com/maps/search/?api=1&query={},{}",
        position.latitude, position.longitude
    );
    view! {
        <a class="button" href=address target="_blank" rel="external noreferrer">"地図で見る"</a>
        <p class="hint">"場所はGPSによる目安です。住所は国土交通省「位置参照情報」を加工して表示しています。"</p>
    }
    .into_any()
}

#[component]
pub fn OtherHospitals(desk: LiveDesk, detail: Memo<CaseDetail>) -> AnyView {
    let rows = move || {
        let rows = detail.get().recipients.into_iter().map(|recipient| {
            let is_us = recipient.hospital.id == desk.hospital_id;
            let name = format!("{}{}", recipient.hospital.name, if is_us { "（自院）" } else { "" });
            view! { <li><span>{name}</span> <Standing recipient /></li> }
        });
        rows.collect_view()
    };
    view! { <ul class="rows">{rows}</ul> }.into_any()
}
