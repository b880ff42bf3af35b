//! Running an incident: the tally, the casualties, updates, polls, the commander's link, and closing.

use super::Centre;
use super::new_incident::{FORM, SituationFields, read_situation};
use crate::api::incident;
use crate::api::payloads::incident::IncidentView;
use crate::browser::{clock, form, page};
use crate::screens::incident::Heading;
use crate::screens::incident::casualties::Casualties;
use crate::screens::incident::tally::Tally;
use crate::ui::button::Button;
use crate::ui::dialog::{Back, Confirm, Dialog};
use crate::ui::field::{Keyboard, TextField};
use crate::ui::problem::{MaybeProblem, Problem};
use domain::code::Code;
use domain::incident::IncidentStep;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[derive(Clone, Copy, PartialEq)]
enum Asking {
    Update,
    Poll,
    Link,
    Close,
}

#[component]
pub fn IncidentPage(centre: Centre, id: i64) -> AnyView {
    let record = view! {
        <a class="button" href=format!("/dispatch/records/{id}") rel="external">"記録の印刷・CSV"</a>
    };
    let Some(view) = centre.incidents.watch(id) else {
        return view! {
            <h1>"多数傷病者事案"</h1> <Problem message="この事案は終了したか、見つかりません。" /> {record}
        }
        .into_any();
    };
    let (problem, asking) = (RwSignal::new(None), RwSignal::new(None));
    let (send, close) = (centre.incidents.sender(id, problem), move || asking.set(None));
    let confirm = move |title: &'static str, text: &'static str, action, step: IncidentStep| {
        view! { <Confirm title text action on_confirm=move || send.run(step.clone()) on_close=close /> }
            .into_any()
    };
    let dialog = move |question| match question {
        Asking::Update => view! { <Update view send on_close=close.into() /> }.into_any(),
        Asking::Link => view! { <CommanderLink id on_close=close.into() /> }.into_any(),
        Asking::Poll => confirm(
            "受入れ可能数を照会しますか",
            "これまでの回答は履歴に残り、枠は新しい回答に置き換わります。",
            "照会する",
            IncidentStep::Poll,
        ),
        Asking::Close => confirm(
            "この事案を終了しますか",
            "受入れ枠を解除し、各病院に知らせます。元には戻せません。",
            "終了する",
            IncidentStep::Close,
        ),
    };
    let button = move |label: &'static str, question| {
        view! {
            <Button label on_press=move || asking.set(Some(question)) />
        }
    };
    view! {
        <h1>"多数傷病者事案"</h1>
        <Heading view />
        <div class="actions" hidden=move || view.get().is_closed>
            {button("続報を配信", Asking::Update)}
            {button("受入れ可能数を照会", Asking::Poll)}
            {button("現場指揮用のリンク", Asking::Link)}
            {button("事案を終了", Asking::Close)}
        </div>
        <MaybeProblem problem />
        <div class="columns">
            <Tally view send />
            <section class="card">
                <h2>"傷病者"</h2>
                <p class="hint">{move || format!("参加している隊：{}", view.get().crews.join("、"))}</p>
                <Casualties view send />
                {record}
            </section>
        </div>
        {move || asking.get().map(dialog)}
    }
    .into_any()
}

#[component]
fn Update(view: Memo<IncidentView>, send: Callback<IncidentStep>, on_close: Callback<()>) -> AnyView {
    let problem = RwSignal::new(None);
    Effect::new(move || {
        let now = view.get_untracked().situation;
        let estimated = now.estimated.map(|count| count.to_string()).unwrap_or_default();
        form::fill_fields(
            FORM,
            &[("place", &now.place), ("kind", &now.kind), ("estimated", &estimated), ("nbc", now.nbc.code())],
        );
    });
    let submit = move || match read_situation() {
        Ok((_, fields)) if fields.get("text").is_some_and(|text| text.chars().count() > 200) => {
            problem.set(Some("続報は200文字以内にしてください。".into()))
        }
        Ok((situation, mut fields)) => {
            send.run(IncidentStep::Update { situation, text: fields.remove("text").unwrap_or_default() });
            on_close.run(());
        }
        Err(message) => problem.set(Some(message)),
    };
    view! {
        <Dialog title="続報の配信" on_close>
            <form id=FORM class="stack" method="post" autocomplete="off">
                <SituationFields />
                <TextField
                    name="text"
                    label="続報"
                    error=Signal::default()
                    keyboard=Keyboard::Lines
                    hint="氏名は書かないでください".into()
                />
            </form>
            <MaybeProblem problem />
            <div class="actions">
                <Back />
                <Button label="配信する" primary=true on_press=submit />
            </div>
        </Dialog>
    }
    .into_any()
}

#[component]
fn CommanderLink(id: i64, on_close: Callback<()>) -> AnyView {
    let (link, news) = (RwSignal::new(None::<String>), RwSignal::new(String::new()));
    let replace = move |issue| {
        spawn_local(async move {
            let replaced = clock::in_time(incident::replace_commander_link(id, issue)).await;
            news.try_set(match &replaced {
                Ok(Some(address)) if page::copy(address).await => "発行して、コピーしました。".into(),
                Ok(Some(_)) => "発行しました。".into(),
                Ok(None) => "リンクを無効にしました。".into(),
                Err(error) => error.message.clone(),
            });
            link.try_set(replaced.ok().flatten());
        });
    };
    view! {
        <Dialog title="現場指揮用のリンク" on_close>
            <p>"ログインなしで、受入れ可能数だけを閲覧できます。発行し直すと、前のリンクは使えなくなります。"</p>
            <p class="link-to-copy">
                {move || {
                    link.get().map(|link| view! {
                        <a href=link.clone() target="_blank" rel="external">{link.clone()}</a>
                    })
                }}
            </p>
            <p role="status">{news}</p>
            <div class="actions">
                <Button label="閉じる" on_press=on_close />
                <Button label="無効にする" on_press=move || replace(false) />
                <Button label="リンクを発行" primary=true on_press=move || replace(true) />
            </div>
        </Dialog>
    }
    .into_any()
}
