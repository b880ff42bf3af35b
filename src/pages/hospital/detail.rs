//! One case in full.

use super::answer::AnswerButtons;
use super::confirm::{ConfirmButton, WithdrawButton};
use super::desk::{LiveDesk, Steps};
use crate::api::Result;
use crate::api::hospital::{self, CaseDetail, CaseRow, CaseView};
use crate::browser::{clock, page};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use crate::domain::patient::Identity;
use crate::domain::place::Place;
use crate::pages::loaded::loaded;
use crate::pages::patient::{Standing, VitalSigns, answer_text, finding_facts, identity_facts};
use crate::ui::facts::Facts;
use crate::ui::notice::{MaybeProblem, Problem};
use crate::ui::photo_viewer::PhotoGallery;
use leptos::prelude::*;
use leptos::task::spawn_local;

const RETRY_MS: f64 = 2000.0;

#[component]
pub fn CasePage(desk: LiveDesk, number: CaseNumber) -> AnyView {
    view! {
        <a class="back" href="/hospital">"← 調整中の一覧"</a>
        <h1 class="number">{number.to_string()}</h1>
        {loaded(move || hospital::hospital_case(number), move |first| view! { <LiveCase desk number first /> }.into_any())}
    }
    .into_any()
}

fn split(view: CaseView) -> (CaseDetail, Option<Identity>) {
    match view {
        CaseView::Candidate { detail } => (detail, None),
        CaseView::Holder { detail, identity } => (detail, Some(identity)),
    }
}

/// Fetches the case again whenever the stream says that it changed.
#[component]
fn LiveCase(desk: LiveDesk, number: CaseNumber, first: Result<CaseView>) -> AnyView {
    let fetched = RwSignal::new(first.map(split));
    let stale = RwSignal::new(None);
    let listed_version = Memo::new(move |_| desk.row(number).map(|row| row.version));
    Effect::new(move |earlier: Option<()>| {
        let listed = listed_version.get();
        let (shown, failed) = fetched.with_untracked(|fetched| match fetched {
            Ok((detail, _)) => (Some(detail.row.version), false),
            Err(error) => (None, error.code.is_passing()),
        });
        if listed.is_none() && earlier.is_some() {
            fetched.set(Err(crate::api::ErrorCode::NotFound.saying("この患者は表示できなくなりました。")));
        } else if listed <= shown && !failed {
            return;
        }
        spawn_local(async move {
            // Gives way once the page has closed or a newer change has started its own fetch.
            let is_wanted = || listed_version.try_get_untracked() == Some(listed);
            while is_wanted() {
                match clock::in_time(hospital::hospital_case(number)).await {
                    _ if !is_wanted() => {}
                    Err(error) if error.code.is_passing() => {
                        stale.set(Some("最新の内容を取得できていません。再試行しています。".to_owned()));
                        page::pause(RETRY_MS).await;
                    }
                    answer => {
                        stale.set(None);
                        return fetched.set(answer.map(split));
                    }
                }
            }
        });
    });

    let refusal =
        Memo::new(move |_| fetched.with(|fetched| fetched.as_ref().err().map(|error| error.message.clone())));
    let content = move || match (refusal.get(), fetched.get_untracked()) {
        (None, Ok((first, _))) => {
            let detail = Memo::new(move |last: Option<&CaseDetail>| {
                fetched.get().map_or_else(|_| last.unwrap_or(&first).clone(), |(detail, _)| detail)
            });
            let identity = Memo::new(move |_| fetched.get().ok().and_then(|(_, identity)| identity));
            view! { <Detail desk number detail identity /> }.into_any()
        }
        (message, _) => view! { <Problem message=message.unwrap_or_default() /> }.into_any(),
    };
    view! { <MaybeProblem problem=stale /> {content} }.into_any()
}

#[component]
fn Detail(
    desk: LiveDesk,
    number: CaseNumber,
    detail: Memo<CaseDetail>,
    identity: Memo<Option<Identity>>,
) -> AnyView {
    // The list's row is the fresher of the two.
    let row = Memo::new(move |_| desk.row(number).unwrap_or_else(|| detail.get().row));
    let patient = move || {
        let identity = identity.get().filter(|_| row.with(|row| row.ours) && !desk.is_idle.get());
        let mut facts = identity.as_ref().map(identity_facts).unwrap_or_default();
        facts.extend(detail.with(|detail| finding_facts(&detail.row.findings)));
        view! { <Facts facts /> }
    };
    view! {
        <div class="detail">
            <Response desk row />
            <div class="stack">
                <section class="card">
                    <h2>"患者"</h2>
                    <p class="notice" hidden=move || !desk.is_idle.get()>
                        "しばらく操作がないため、氏名・生年月日・写真を隠しています。画面に触れると表示します。"
                    </p>
                    {patient}
                    {move || view! { <VitalSigns sets=detail.get().vitals /> }}
                </section>
                <Photos desk detail />
                <Dispatch desk detail />
                <OtherHospitals desk detail />
            </div>
        </div>
    }
    .into_any()
}

#[component]
fn Response(desk: LiveDesk, row: Memo<CaseRow>) -> AnyView {
    let steps = Steps::new(desk, row.get_untracked().number);
    let ours = Memo::new(move |_| row.with(|row| row.ours));
    let standing = move || match row.get() {
        CaseRow { ours: true, .. } => "受入確定".into(),
        CaseRow { answer: Some(answer), reason, .. } => answer_text(answer, reason),
        _ => "受入可否未回答".into(),
    };
    let buttons = move || match ours.get() {
        true => view! { <WithdrawButton row steps /> }.into_any(),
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
        let facts = vec![
            ("ステータス", row.status.label().into()),
            ("登録日時", format!("{}（{}）", at.day_and_clock(), ago.get())),
            ("救急隊", format!("{}（{}）", row.crew.name, row.crew.department)),
            ("車両番号", row.crew.vehicle),
            ("出動場所", address.unwrap_or_default()),
        ];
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
        let CaseDetail { row, recipients, .. } = detail.get();
        let rows = recipients.into_iter().map(|recipient| {
            let is_us = recipient.hospital.id == desk.hospital_id;
            let name = format!("{}{}", recipient.hospital.name, if is_us { "（自院）" } else { "" });
            view! { <li><span>{name}</span> <Standing recipient is_holder=is_us && row.ours /></li> }
        });
        rows.collect_view()
    };
    view! { <section class="card"><h2>"各病院の回答"</h2><ul class="rows">{rows}</ul></section> }.into_any()
}
