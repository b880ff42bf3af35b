//! A 119 call or telephone advice, on one screen and by keyboard alone.

use super::news::{self, Sent};
use super::questions::{QUESTIONS, Questions};
use crate::api::dispatch::{self, CallDesk, CallRecord, Caller, Referral};
use crate::browser::{clock, form, page};
use crate::domain::birth::MAX_AGE;
use crate::domain::code::Code;
use crate::domain::number;
use crate::domain::patient::Sex;
use crate::domain::urgency::{Level, Stage};
use crate::pages::loaded::loaded;
use crate::ui::button::Button;
use crate::ui::field::{Choices, Keyboard, TextField};
use crate::ui::notice::{MaybeProblem, Problem};
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos_router::hooks::{use_location, use_navigate};

const FORM: &str = "call-form";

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

fn read_caller(fields: &form::Fields) -> Result<Caller, String> {
    let typed = |name| fields.get(name).map_or("", |text| text.trim());
    let age = number::whole(typed("age")).filter(|age| *age <= MAX_AGE);
    if age.is_none() && !typed("age").is_empty() {
        return Err("年齢は0〜130の数字で入力してください。".into());
    }
    Ok(Caller {
        address: typed("address").into(),
        age,
        sex: Sex::from_code(typed("sex")).unwrap_or(Sex::Unknown),
        complaint: typed("complaint").into(),
    })
}

#[component]
fn OneCall(stage: Stage, desk: CallDesk, next: Callback<String>) -> AnyView {
    let (edition, crews) = (StoredValue::new(desk.edition), StoredValue::new(desk.crews));
    let (answers, problem, referral) =
        (RwSignal::new(Vec::new()), RwSignal::new(None), RwSignal::new(None::<Referral>));
    let (command, referred, navigate) =
        (StoredValue::new(String::new()), RwSignal::new(None::<i64>), use_navigate());
    Effect::new(move || {
        _ = referred.get().map(|id| navigate(&format!("/dispatch/call?referral={id}"), Default::default()))
    });

    let take_up = move |taken: Referral| {
        let Caller { address, age, sex, complaint } = &taken.caller;
        let age = age.map(|age| age.to_string()).unwrap_or_default();
        form::fill_fields(
            FORM,
            &[("address", address), ("age", &age), ("sex", sex.code()), ("complaint", complaint)],
        );
        referral.set(Some(taken));
        page::focus(QUESTIONS);
    };
    let wanted = use_location().query.with_untracked(|query| query.get("referral"));
    let passed_on = desk.referrals.iter().find(|referral| Some(referral.id.to_string()) == wanted).cloned();
    Effect::new(move || {
        command.set_value(page::random_id());
        passed_on.clone().map_or_else(|| page::focus("address"), take_up);
    });

    let sent = RwSignal::new(None);
    // Once a crew is sent the call stays open, for the rest of the questions and for corrections.
    let save = move |is_last: bool| {
        let fields = form::read_fields(FORM);
        let caller = match read_caller(&fields) {
            Ok(caller) => caller,
            Err(message) => return problem.set(Some(message)),
        };
        let (chosen, crew) = (
            fields.get("level").and_then(|code| Level::from_code(code)),
            fields.get("crew").and_then(|id| id.parse().ok()),
        );
        let level = chosen.or(edition.read_value().protocol.walk(&answers.read()).level);
        let sent_to = crews.get_value().into_iter().find(|(id, ..)| Some(*id) == crew);
        let referral = referral.get().map(|referral| referral.id);
        let record = CallRecord {
            stage,
            edition: edition.read_value().id,
            caller,
            answers: answers.get(),
            chosen,
            crew,
            referral,
        };
        let id = command.get_value();
        spawn_local(async move {
            match clock::retrying(|| dispatch::record_call(id.clone(), record.clone())).await {
                Ok(call) if level == Some(Level::Red) => _ = referred.try_set(Some(call)),
                Ok(call)
                    if !is_last && (sent_to.is_some() || sent.try_get_untracked().flatten().is_some()) =>
                {
                    problem.try_set(None);
                    sent.try_set(Some(Sent {
                        call,
                        crew: sent_to.map(|(_, name, is_paired)| (name, is_paired)),
                        received_at: None,
                    }));
                }
                Ok(_) => {
                    _ = next
                        .try_run(format!("緊急度「{}」で記録しました。", level.map_or("未判定", Code::label)))
                }
                Err(error) => _ = problem.try_set(Some(error.message)),
            }
        });
    };
    let waiting = RwSignal::new(desk.referrals);
    if stage == Stage::Call {
        news::follow(waiting, sent);
    }
    let offer = move |offered: Referral| {
        let label =
            format!("電話相談からの引き継ぎ（{} {:.20}）", offered.at.clock(), offered.caller.complaint);
        let take = move || match answers.read_untracked().is_empty()
            && form::read_fields(FORM).values().all(String::is_empty)
        {
            true => take_up(offered.clone()),
            false => problem.set(Some("入力中の通報を記録してから引き継いでください。".into())),
        };
        view! { <Button label primary=true on_press=take /> }
    };
    let text = |name, label, keyboard, hint: &str| {
        view! {
            <TextField name label error=Signal::default() keyboard hint=hint.to_owned() />
        }
    };
    view! {
        <form id=FORM class="columns" method="post" autocomplete="off">
            <div class="card">
                {text("address", "住所", Keyboard::Text, "")}
                {text("age", "年齢", Keyboard::Digits, "")}
                <Choices
                    name="sex"
                    label="性別"
                    error=Signal::default()
                    options=Sex::choices()
                    ticked=Vec::new()
                    many=false
                />
                {text("complaint", "主訴", Keyboard::Text, "氏名は書かないでください")}
                <p class="notice as-typed" hidden=move || referral.read().is_none()>
                    {move || {
                        referral
                            .get()
                            .map(|referral| format!("電話相談での回答\n{}", referral.answers.join("\n")))
                    }}
                </p>
            </div>
            <Questions edition answers on_end=(|| page::focus("level")).into() />
            <div class="card">
                <Decision stage crews />
                <MaybeProblem problem />
                <Button
                    label=if stage == Stage::Call { "指令・記録" } else { "記録（赤は119番へ）" }
                    primary=true
                    on_press=move || save(false)
                />
                <p class="notice" role="status" hidden=move || sent.read().is_none()>
                    {move || sent.get().map(|sent| sent.describe())}
                </p>
                <div class="stack" hidden=move || sent.read().is_none()>
                    <Button label="記録して次の通報へ" on_press=move || save(true) />
                </div>
            </div>
        </form>
        // Below the form, so that one arriving moves nothing.
        <div class="actions" hidden=move || referral.read().is_some()>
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
