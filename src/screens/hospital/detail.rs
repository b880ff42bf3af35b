//! One case in full.

use super::answer::AnswerButtons;
use super::chart::{ChartButtons, Sheet};
use super::confirm::{ConfirmButton, WithdrawButton};
use super::desk::{LiveDesk, Steps};
use super::exchanges::{Notes, Questions};
use super::history::{Amendments, Trend};
use super::row::{Cautions, status_text};
use crate::api::payloads::hospital::{CaseDetail, CaseRow};
use crate::screens::patient::{Standing, Urgency, VitalSigns, standing_text};
use crate::ui::facts::Facts;
use crate::ui::photo_viewer::PhotoGallery;
use crate::ui::problem::MaybeProblem;
use domain::case::{self, CaseNumber, Ending};
use domain::patient::Identity;
use domain::place::Place;
use leptos::prelude::*;

#[component]
pub fn Detail(
    desk: LiveDesk,
    number: CaseNumber,
    detail: Memo<CaseDetail>,
    identity: Memo<Option<Identity>>,
) -> AnyView {
    // The list's row is the fresher of the two.
    let row = Memo::new(move |_| desk.row(number).unwrap_or_else(|| detail.get().row));
    let identity =
        Memo::new(move |_| identity.get().filter(|_| row.with(|row| row.ours) && !desk.is_idle.get()));
    let patient = move || {
        let CaseDetail { row, details, vitals, triage, .. } = detail.get();
        let facts = [
            identity.get().map(|identity| identity.facts()).unwrap_or_default(),
            row.findings.facts(&details),
            triage.facts(),
        ];
        view! {
            <h2>"患者 " <Urgency row=row.clone() /></h2>
            <p><Cautions desk row /></p>
            <Facts facts=facts.concat() />
            <VitalSigns sets=vitals.clone() />
            <Trend sets=vitals />
        }
    };
    view! {
        <div class="detail">
            <Response desk row />
            <div class="stack">
                <section class="card">
                    <p class="notice" hidden=move || !desk.is_idle.get()>
                        "しばらく操作がないため、氏名・生年月日・写真を隠しています。画面に触れると表示します。"
                    </p>
                    {patient}
                    <ChartButtons detail identity />
                </section>
                <Amendments desk detail shows_identity=Signal::derive(move || identity.read().is_some()) />
                <Photos desk detail />
                <Questions desk detail />
                <Notes desk detail />
                <Dispatch desk detail />
                <OtherHospitals desk detail />
            </div>
        </div>
        <Sheet detail identity />
    }
    .into_any()
}

#[component]
fn Response(desk: LiveDesk, row: Memo<CaseRow>) -> AnyView {
    let steps = Steps::new(desk, row.get_untracked().number);
    let ours = Memo::new(move |_| row.with(|row| row.ours));
    let standing = move || match row.get() {
        CaseRow { standing: Some(case::Standing::Agreed), .. } => "電話で合意済み・未確定".into(),
        CaseRow { standing: Some(standing), reason, .. } => standing_text(standing, reason),
        _ => "受入可否未回答".into(),
    };
    let buttons = move || match ours.get() {
        true => view! {
            <div class="stack" hidden=move || row.get().ending == Some(Ending::HandedOver)>
                <WithdrawButton row steps />
            </div>
        }
        .into_any(),
        false => view! {
            <h3>"電話の前に"</h3>
            <AnswerButtons row steps />
            <h3 class="apart">"救急隊と電話した後に"</h3>
            <ConfirmButton row steps />
        }
        .into_any(),
    };
    view! {
        <section class="card response">
            <h2>"現在の対応状況"</h2>
            <p class="response-standing" role="status">{standing}</p>
            {buttons}
            <MaybeProblem problem=steps.problem />
        </section>
    }
    .into_any()
}

#[component]
fn Photos(desk: LiveDesk, detail: Memo<CaseDetail>) -> AnyView {
    // A photo may show a name.
    let addresses = Memo::new(move |_| {
        let shown = detail.get().photos.into_iter().filter(|_| !desk.is_idle.get());
        shown.map(|id| format!("/api/v1/photos/{id}")).collect()
    });
    let note = move || match detail.with(|detail| (detail.photos.len(), detail.held_photos)) {
        (0, 0) => Some("写真はありません。".into()),
        (_, 0) => None,
        (_, held) => Some(format!("受入確定後に表示される写真が{held}枚あります。")),
    };
    view! {
        <section class="card">
            <h2>"写真"</h2>
            <PhotoGallery addresses />
            <p class="hint">{note}</p>
        </section>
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
    view! { <section class="card"><h2>"出動"</h2>{content}</section> }.into_any()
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
fn OtherHospitals(desk: LiveDesk, detail: Memo<CaseDetail>) -> AnyView {
    let rows = move || {
        let rows = detail.get().recipients.into_iter().map(|recipient| {
            let is_us = recipient.hospital.id == desk.hospital_id;
            let name = format!("{}{}", recipient.hospital.name, if is_us { "（自院）" } else { "" });
            view! { <li><span>{name}</span> <Standing recipient /></li> }
        });
        rows.collect_view()
    };
    view! { <section class="card"><h2>"各病院の回答"</h2><ul class="rows">{rows}</ul></section> }.into_any()
}
