//! Everything that 登録 will send, on one screen.

use super::draft::Draft;
use super::foot::verdict;
use super::lookalike::AskIfSame;
use super::photo_picker::{Countdown, LocalPhoto};
use super::steps::SENDING;
use super::wizard::Flow;
use crate::browser::clock;
use crate::screens::patient::VitalSigns;
use crate::ui::button::Button;
use crate::ui::facts::Facts;
use crate::ui::problem::MaybeProblem;
use crate::ui::slim::Slim;
use domain::patient::SmsTo;
use domain::time::MINUTE;
use leptos::prelude::*;

#[component]
pub fn Review(flow: Flow) -> AnyView {
    let Some(entry) = flow.checked.get_untracked() else { return ().into_any() };
    let (areas, masked_phone) = flow
        .vehicle
        .ambulance
        .with_value(|ambulance| (ambulance.areas.clone(), ambulance.masked_phone.clone()));
    let areas: Vec<_> =
        areas.into_iter().filter(|area| entry.areas.contains(&area.id)).map(|area| area.name).collect();
    let sms = match entry.sms_to {
        SmsTo::Registered => masked_phone.unwrap_or_default(),
        SmsTo::Number(number) => number,
        SmsTo::Nobody => "受け取らない".into(),
    };
    let sending = move || {
        let position = match flow.position.get().map(|located| located.fix().is_rough()) {
            Some(false) => "取得済み",
            Some(true) => "おおよそ（病院の順位には使いません）",
            None => "未取得（なくても登録できます）",
        };
        view! {
            <Facts
                facts=vec![("通知先", areas.join("、")), ("SMS", sms.clone()), ("位置情報", position.into())]
            />
        }
    };
    let is_preparing = move || flow.photos.is_preparing();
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
    let patient = entry.patient;
    let mut facts = patient.facts();
    // The flags are in the heading, and the protocol's workings can wait for the case's own screen.
    facts.retain(|(label, text)| match *label {
        "主訴" => true,
        "注意" | "参考スコア" | "プロトコル" => false,
        _ => !text.is_empty(),
    });
    // What a machine read is checked against its source.
    let sentence = flow.draft.with_untracked(|draft| draft.sentence.trim().to_owned());
    facts.extend((!sentence.is_empty()).then_some(("話した文", sentence)));
    let prompts = patient.triage.suggested.prompts.join("　");
    let has_prompts = !prompts.is_empty();
    let (sets, age) = (patient.vitals, patient.findings.age);
    let heading = verdict(patient.triage);
    view! {
        <div class="wizard live review">
            <div class="pane current">
                <div class="heading-row"><h1>"入力内容の確認"</h1>{heading}</div>
                <Facts facts />
                <VitalSigns sets age />
                <p class="notice" hidden=!has_prompts>{prompts}</p>
                <ul class="thumbnails">{photos}</ul>
                <Contact flow />
                <div class="review-row">
                    {sending}
                    <a class="button" href=format!("#{SENDING}") aria-label="通知先を変更">"変更"</a>
                </div>
            </div>
            {move || flow.lookalike.get().map(|found| view! { <AskIfSame flow found /> })}
            <div class="wizard-foot">
                <MaybeProblem problem=flow.problem />
                <Countdown flow />
                <button class="button" disabled=flow.busy on:click=move |_| flow.place.come_back()>"前へ"</button>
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
        </div>
    }
    .browser_only()
}

/// Time on scene counts from here.
#[component]
fn Contact(flow: Flow) -> AnyView {
    let time = move || {
        let at = clock::server_now() - flow.draft.with(Draft::contact_ms);
        view! { <Facts facts=vec![("接触時刻", at.clock())] /> }
    };
    let earlier = move |minutes: i64| flow.draft.update(|draft| draft.contact_lead_ms += minutes * MINUTE);
    let undo = move || flow.draft.update(|draft| draft.contact_lead_ms = 0);
    view! {
        <div class="review-row">
            {time}
            <Button label="5分前へ" on_press=move || earlier(5) />
            <Button label="1分前へ" on_press=move || earlier(1) />
            <Button label="元に戻す" on_press=undo />
        </div>
    }
    .browser_only()
}
