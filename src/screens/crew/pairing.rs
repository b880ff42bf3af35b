//! Pairing this phone with its crew, and receiving the 119 call that the crew was sent to.

use super::Vehicle;
use super::fields::FORM;
use super::wizard::Flow;
use crate::api::payloads::crew::Assignment;
use crate::api::{ErrorCode, crew};
use crate::browser::storage::Store;
use crate::browser::{alarm, clock, form, page};
use crate::ui::button::Button;
use crate::ui::fold::Fold;
use crate::ui::line_box::LineBox;
use domain::code::Code;
use domain::patient::form::Field;
use leptos::prelude::*;
use leptos::task::spawn_local;

const ASK_EVERY_MS: f64 = 3000.0;
/// The last call that this phone registered. The server learns of it only once there is a signal.
pub const LAST_REGISTERED: &str = "hanso.last-call";

pub fn storage_key(vehicle: Vehicle) -> String {
    format!("hanso.paired.{}", vehicle.ambulance.with_value(|ambulance| ambulance.crew.id))
}

#[component]
pub fn Pairing(vehicle: Vehicle) -> AnyView {
    let news = RwSignal::new(String::new());
    Effect::new(move || {
        _ = Store::Device
            .get::<String>(&storage_key(vehicle))
            .map(|_| news.set("この端末は登録済みです。".into()))
    });
    let pair = move |code: String, done: Callback<()>| {
        spawn_local(async move {
            news.try_set(match clock::in_time(crew::pair_device(vehicle.token.get_value(), code)).await {
                Ok(secret) if Store::Device.set(&storage_key(vehicle), &secret) => {
                    done.try_run(());
                    "登録しました。119番通報の内容が、この端末に届きます。".into()
                }
                Ok(_) => "このブラウザには保存できません。".into(),
                Err(error) => error.message,
            });
        });
    };
    view! {
        <Fold title="この端末を隊に登録">
            <p class="hint">"指令室か管理者から聞いた8桁の登録コードを入力します。"</p>
            <LineBox label="登録コード" action="端末を登録" most=20 on_send=pair />
            <p role="status">{news}</p>
        </Fold>
    }
    .into_any()
}

const FROM_CALL: [Field; 5] =
    [Field::Assignment, Field::Address, Field::EstimatedAge, Field::Sex, Field::Complaint];

/// Replaces what an earlier call put in. With no earlier call, what the crew typed stays.
fn accept(flow: Flow, call: &Assignment) {
    match flow.draft.get_untracked().form.get(Field::Assignment).is_empty() {
        true => form::fill(FORM, &call.form, false),
        false => form::fill_fields(FORM, &FROM_CALL.map(|field| (field.code(), call.form.get(field)))),
    }
    flow.read_form();
}

/// A form that is in use may be about another patient, so only an empty one is filled in unasked,
/// or one that holds this same call as it came.
fn takes_unasked(flow: Flow, call: &Assignment, earlier: Option<&Assignment>) -> bool {
    let draft = flow.draft.get_untracked();
    let is_as_it_came = |earlier: &Assignment| {
        FROM_CALL.iter().all(|&field| draft.form.get(field) == earlier.form.get(field))
    };
    !draft.has_content() || earlier.is_some_and(|earlier| earlier.id == call.id && is_as_it_came(earlier))
}

#[component]
pub fn Dispatched(flow: Flow) -> AnyView {
    let (vehicle, latest) = (flow.vehicle, RwSignal::new(None::<Assignment>));
    let (is_offered, is_recalled) = (RwSignal::new(false), RwSignal::new(false));
    let hear = move |call: Option<Assignment>| {
        let call = call.filter(|call| Some(call.id) != Store::Device.get(LAST_REGISTERED));
        let Some(earlier) = latest.try_get_untracked().filter(|earlier| *earlier != call) else { return };
        is_recalled.set(call.is_none());
        if let Some(call) = &call {
            let unasked = takes_unasked(flow, call, earlier.as_ref());
            is_offered.set(!unasked);
            if unasked {
                accept(flow, call);
            }
            alarm::chime();
        }
        latest.set(call);
    };
    Effect::new(move || {
        spawn_local(async move {
            while !latest.is_disposed() {
                if let Some(secret) = Store::Device.get(&storage_key(vehicle)) {
                    match clock::in_time(crew::next_assignment(vehicle.token.get_value(), secret)).await {
                        Ok(call) => hear(call),
                        Err(error) if error.code == ErrorCode::Forbidden => {
                            Store::Device.remove(&storage_key(vehicle))
                        }
                        Err(_) => {}
                    }
                }
                page::pause(ASK_EVERY_MS).await;
            }
        });
    });
    let notice = move |call: Assignment| {
        let level = call.level.map_or("未判定", Code::label);
        let (address, complaint) = (call.form.get(Field::Address), call.form.get(Field::Complaint));
        let text = format!("{} の119番通報（{level}）：{address}　{complaint}", call.at.clock());
        let take = move || {
            accept(flow, &call);
            is_offered.set(false);
        };
        view! {
            <div class="notice" role="status">
                <p>{text}</p>
                <div hidden=move || !is_offered.get()><Button label="通報内容を反映" on_press=take /></div>
            </div>
        }
    };
    view! {
        {move || latest.get().map(notice)}
        <p class="notice problem" role="status" hidden=move || !is_recalled.get()>
            "先ほどの指令は、取り消されたか終了しました。入力内容が目の前の患者のものか確かめてください。"
        </p>
    }
    .into_any()
}
