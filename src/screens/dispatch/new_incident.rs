//! Opening an incident, with a last look at who will be alarmed.

use super::Centre;
use super::recipients::Recipients;
use crate::api::payloads::dispatch::Addressee;
use crate::api::payloads::incident::Opening;
use crate::api::{dispatch, incident};
use crate::browser::{clock, form, page};
use crate::screens::loaded::loaded;
use crate::ui::button::Button;
use crate::ui::dialog::Confirm;
use crate::ui::field::{Choices, Keyboard, TextField};
use crate::ui::problem::{MaybeProblem, Problem};
use domain::code::Code;
use domain::incident::{Nbc, Situation};
use domain::number;
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos_router::hooks::use_navigate;

pub const FORM: &str = "incident-form";

/// For inside a form with the id [`FORM`].
#[component]
pub fn SituationFields() -> AnyView {
    let text = |name, label, keyboard, hint: &str| {
        view! {
            <TextField name label error=Signal::default() keyboard hint=hint.into() />
        }
    };
    view! {
        {text("place", "発生場所", Keyboard::Text, "")}
        {text("kind", "災害種別", Keyboard::Text, "バスの事故、火災など")}
        {text("estimated", "傷病者数", Keyboard::Digits, "人（見込み）。不明なら空欄")}
        <Choices
            name="nbc"
            label="NBCの関与"
            error=Signal::default()
            options=Nbc::choices()
            ticked=vec![Nbc::Unknown.code().into()]
            many=false
        />
    }
    .into_any()
}

/// The situation as typed, and all of the form's fields.
pub fn read_situation() -> Result<(Situation, form::Fields), String> {
    let fields = form::read_fields(FORM);
    let typed = |name| fields.get(name).map_or("", |text| text.trim());
    let estimated = number::whole(typed("estimated"));
    if estimated.is_none() && !typed("estimated").is_empty() {
        return Err("傷病者数は数字で入力してください。".into());
    }
    let situation = Situation {
        place: typed("place").into(),
        kind: typed("kind").into(),
        estimated,
        nbc: Nbc::from_code(typed("nbc")).unwrap_or(Nbc::Unknown),
    };
    situation.check().map(|()| (situation, fields))
}

#[component]
pub fn NewIncident(centre: Centre) -> AnyView {
    let content = loaded(dispatch::addressees, move |found| match found {
        Ok(hospitals) => view! { <Form centre hospitals=StoredValue::new(hospitals) /> }.into_any(),
        Err(error) => view! { <Problem message=error.message /> }.into_any(),
    });
    view! {
        <h1>"多数傷病者事案の配信"</h1>
        <p class="notice">
            "目安は、傷病者がおおむね20人以上、\
             または救急隊をおおむね10隊以上運用するときです（東京消防庁の基準）。必要と認めれば、\
             これによらず配信できます。"
        </p>
        {content}
    }
    .into_any()
}

#[component]
fn Form(centre: Centre, hospitals: StoredValue<Vec<Addressee>>) -> AnyView {
    let chosen = RwSignal::new(hospitals.get_value().iter().map(|hospital| hospital.id).collect::<Vec<_>>());
    let (problem, reviewing, command) =
        (RwSignal::new(None), RwSignal::new(None::<Opening>), StoredValue::new(String::new()));
    let review = move || {
        let read = read_situation().and_then(|(situation, fields)| {
            // No default, so that a drill cannot go out as real, nor the other way round.
            let mode = fields
                .get("mode")
                .filter(|mode| !mode.is_empty())
                .ok_or("実災害か訓練かを選んでください。")?;
            let with_poll = fields.get("poll").is_some_and(|ticked| !ticked.is_empty());
            let hospitals = Some(chosen.get())
                .filter(|chosen| !chosen.is_empty())
                .ok_or("配信先を1つ以上選んでください。")?;
            Ok(Opening { situation, is_drill: mode == "drill", hospitals, with_poll })
        });
        problem.set(read.as_ref().err().cloned());
        reviewing.set(read.ok());
    };
    let (navigate, opened) = (use_navigate(), RwSignal::new(None::<String>));
    Effect::new(move || _ = opened.get().map(|address| navigate(&address, Default::default())));
    let send = move |opening: Opening| {
        // Kept across tries, so that pressing again after a lost reply opens no second incident.
        command.update_value(|command| {
            *command = if command.is_empty() { page::random_id() } else { command.clone() }
        });
        let id = command.get_value();
        spawn_local(async move {
            match clock::retrying(|| incident::open_incident(id.clone(), opening.clone())).await {
                Ok(view) => {
                    let address = format!("/dispatch/incidents/{}", view.id);
                    centre.incidents.hear(view);
                    opened.try_set(Some(address));
                }
                Err(error) => _ = problem.try_set(Some(error.message)),
            }
        });
    };
    let dialog = move |opening: Opening| {
        let names: Vec<_> = hospitals
            .get_value()
            .into_iter()
            .filter(|to| opening.hospitals.contains(&to.id))
            .map(|to| to.name)
            .collect();
        let title = format!(
            "【{}】{}施設に配信しますか",
            if opening.is_drill { "訓練" } else { "実災害" },
            names.len()
        );
        let text = format!("{}。配信先：{}", opening.situation.summary(), names.join("、"));
        view! {
            <Confirm
                title
                text
                action="配信する"
                on_confirm=move || send(opening.clone())
                on_close=move || reviewing.set(None)
            />
        }
    };
    let modes = vec![("real".into(), "実災害".into()), ("drill".into(), "訓練".into())];
    let poll = vec![("1".into(), "受入れ可能数も照会する".into())];
    view! {
        <div class="columns">
            <form id=FORM class="card" method="post" autocomplete="off">
                <Choices name="mode" label="種別" error=Signal::default() options=modes ticked=Vec::new() many=false />
                <SituationFields />
                <Choices
                    name="poll"
                    label="照会"
                    error=Signal::default()
                    options=poll
                    ticked=vec!["1".into()]
                    many=true
                />
                <MaybeProblem problem />
                <Button label="配信先を確認" primary=true on_press=review />
            </form>
            <Recipients hospitals chosen />
        </div>
        {move || reviewing.get().map(dialog)}
    }
    .into_any()
}
