//! A 119 call or telephone advice, on one screen and by keyboard alone.

use super::news::{self};
use super::open_call::{FORM, OpenCall};
use super::questions::Questions;
use crate::api::dispatch;
use crate::api::payloads::dispatch::{CallDesk, Referral};
use crate::browser::page;
use crate::screens::loaded::loaded;
use crate::ui::button::Button;
use crate::ui::field::{Choices, Keyboard, TextField};
use crate::ui::problem::{MaybeProblem, Problem};
use domain::code::Code;
use domain::patient::Sex;
use domain::rules::urgency::Stage;
use leptos::prelude::*;
use leptos_router::hooks::{use_location, use_navigate};

#[component]
pub fn CallPage(stage: Stage) -> AnyView {
    // Counting calls starts the screen afresh, with any new referrals.
    let (calls, last) = (RwSignal::new(0), RwSignal::new(String::new()));
    let next = Callback::new(move |done: String| {
        last.set(done);
        calls.update(|count| *count += 1);
    });
    let content = move || {
        calls.track();
        loaded(
            move || dispatch::open_call_desk(stage),
            move |found| match found {
                Ok(desk) => view! { <OneCall stage desk next /> }.into_any(),
                Err(error) => view! { <Problem message=error.message /> }.into_any(),
            },
        )
    };
    view! {
        <h1>{if stage == Stage::Call { "119番通報" } else { "電話相談（#7119）" }}</h1>
        <p class="notice" role="status" hidden=move || last.read().is_empty()>{last}</p>
        {content}
    }
    .into_any()
}

#[component]
fn OneCall(stage: Stage, desk: CallDesk, next: Callback<String>) -> AnyView {
    let call = OpenCall::new(stage, &desk, next);
    let navigate = use_navigate();
    Effect::new(move || {
        if let Some(id) = call.referred.get() {
            navigate(&format!("/dispatch/call?referral={id}"), Default::default());
        }
    });
    let wanted = use_location().query.with_untracked(|query| query.get("referral"));
    let passed_on = desk.referrals.iter().find(|referral| Some(referral.id.to_string()) == wanted).cloned();
    Effect::new(move || {
        call.command.set_value(page::random_id());
        passed_on.clone().map_or_else(|| page::focus("address"), |referral| call.take_up(referral));
    });
    let waiting = RwSignal::new(desk.referrals);
    if stage == Stage::Call {
        news::follow(waiting, call.sent);
    }
    view! {
        <form id=FORM class="columns" method="post" autocomplete="off">
            <CallerFields call />
            <Questions edition=call.edition answers=call.answers on_end=(|| page::focus("level")).into() />
            <Conclusion call />
        </form>
        // Below the form, so that one arriving moves nothing.
        <Referrals call waiting />
    }
    .into_any()
}

#[component]
fn CallerFields(call: OpenCall) -> AnyView {
    let text = |name, label, keyboard, hint: &str| {
        view! { <TextField name label error=Signal::default() keyboard hint=hint.to_owned() /> }
    };
    let earlier_answers = move || {
        call.referral.get().map(|referral| format!("電話相談での回答\n{}", referral.answers.join("\n")))
    };
    view! {
        <div class="card">
            {text("address", "住所", Keyboard::Text, "")}
            {text("age", "年齢", Keyboard::Digits, "")}
            <Choices name="sex" label="性別" error=Signal::default() options=Sex::choices() ticked=vec![] many=false />
            {text("complaint", "主訴", Keyboard::Text, "氏名は書かないでください")}
            <p class="notice as-typed" hidden=move || call.referral.read().is_none()>{earlier_answers}</p>
        </div>
    }
    .into_any()
}

#[component]
fn Conclusion(call: OpenCall) -> AnyView {
    let OpenCall { stage, crews, problem, sent, .. } = call;
    let label = if stage == Stage::Call { "指令・記録" } else { "記録（赤は119番へ）" };
    view! {
        <div class="card">
            <Decision stage crews />
            <MaybeProblem problem />
            <Button label primary=true on_press=move || call.save(false) />
            <p class="notice" role="status" hidden=move || sent.read().is_none()>
                {move || sent.get().map(|sent| sent.describe())}
            </p>
            <div class="stack" hidden=move || sent.read().is_none()>
                <Button label="記録して次の通報へ" on_press=move || call.save(true) />
            </div>
        </div>
    }
    .into_any()
}

#[component]
fn Referrals(call: OpenCall, waiting: RwSignal<Vec<Referral>>) -> AnyView {
    let offer = move |offered: Referral| {
        let label =
            format!("電話相談からの引き継ぎ（{} {:.20}）", offered.at.clock(), offered.caller.complaint);
        let take = move || match call.is_blank() {
            true => call.take_up(offered.clone()),
            false => call.problem.set(Some("入力中の通報を記録してから引き継いでください。".into())),
        };
        view! { <Button label primary=true on_press=take /> }
    };
    view! {
        <div class="actions" hidden=move || call.referral.read().is_some()>
            {move || waiting.get().into_iter().map(offer).collect_view()}
        </div>
    }
    .into_any()
}

#[component]
fn Decision(stage: Stage, crews: StoredValue<Vec<(i64, String, bool)>>) -> AnyView {
    let levels =
        stage.levels().iter().map(|level| (level.code().to_owned(), level.label().to_owned())).collect();
    let crews = crews.get_value().into_iter().map(|(id, name, is_paired)| {
        (id.to_string(), if is_paired { name } else { format!("{name}（端末未登録）") })
    });
    let select =
        |name: &'static str, label: &'static str, none: &'static str, options: Vec<(String, String)>| {
            view! {
                <div class="field">
                    <label for=name>{label}</label>
                    <select id=name name=name>
                        <option value="">{none}</option>
                        {options
                            .into_iter()
                            .map(|(value, text)| view! { <option value=value>{text}</option> })
                            .collect_view()}
                    </select>
                </div>
            }
        };
    view! {
        {select("level", "緊急度", "判定のとおり", levels)}
        {(stage == Stage::Call).then(|| select("crew", "出動させる救急隊", "指定しない", crews.collect()))}
    }
    .into_any()
}
