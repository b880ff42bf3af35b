//! Each hospital and what it has said, with a button that rings it and logs the call.

use super::own_case::OpenCase;
use crate::api::payloads::crew::CrewCase;
use crate::screens::patient::{Ring, Standing};
use crate::screens::steady::{Steady, SteadyList};
use crate::ui::button::Button;
use crate::ui::dialog::Menu;
use domain::case::Reason;
use domain::case::exchange::{CallResult, CrewStep};
use domain::code::Code;
use domain::patient::form::{Field, Form};
use leptos::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Asking {
    Result(i64),
    Reason(i64),
}

#[component]
pub fn Board(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let steady = Steady::new(Memo::new(move |_| {
        case.with(|case| case.board.recipients.iter().map(|to| to.hospital.id).collect())
    }));
    let asking = RwSignal::new(None);
    let row = move |id| view! { <Hospital own case id asking /> }.into_any();
    view! {
        <section class="card">
            <h2>"通知先の医療機関"</h2>
            <Basis own case />
            <SteadyList steady class="rows board" row=Callback::new(row) />
        </section>
        {move || asking.get().map(|question| view! { <AfterCall own case question asking /> })}
    }
    .into_any()
}

/// What the order rests on. The category can be changed here.
#[component]
fn Basis(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let choosing = RwSignal::new(false);
    let categories = own.outbox.vehicle.ambulance.with_value(|ambulance| ambulance.categories.clone());
    let has_standard = !categories.is_empty();
    let menu = move || {
        let options = [(String::new(), "所見から自動で選ぶ".into())]
            .into_iter()
            .chain(categories.iter().map(|name| (name.clone(), name.clone())));
        let choose = move |name: String| {
            own.take(CrewStep::Amend { form: Form::from([(Field::Category, name.as_str())]) });
            choosing.set(false);
        };
        view! {
            <Menu
                title="傷病分類"
                options=options.collect()
                on_choose=choose
                on_close=move || choosing.set(false)
            />
        }
    };
    let category = move || {
        format!(
            "傷病分類：{}",
            Some(case.get().category).filter(|name| !name.is_empty()).unwrap_or("未選択".into())
        )
    };
    let categories_met = move || {
        case.with(|case| {
            (case.categories.len() > 1).then(|| format!("該当する分類：{}", case.categories.join("、")))
        })
    };
    let guidance = move || case.with(|case| case.guidance.join("\n"));
    view! {
        <button class="button" hidden=!has_standard on:click=move |_| choosing.set(true)>{category}</button>
        <p>{categories_met}</p>
        <p class="notice as-typed" hidden=move || guidance().is_empty()>{guidance}</p>
        <p class="hint">{move || format!("おすすめの順です。{}", case.get().board.standard)}</p>
        {move || choosing.get().then(&menu)}
    }
    .into_any()
}

#[component]
fn Hospital(own: OpenCase, case: Memo<CrewCase>, id: i64, asking: RwSignal<Option<Asking>>) -> AnyView {
    let recipient =
        move || case.with(|case| case.board.recipients.iter().find(|to| to.hospital.id == id).cloned());
    let Some(hospital) = untrack(recipient).map(|first| first.hospital) else { return ().into_any() };
    let standing = move || Some(view! { <Standing recipient=recipient()? /> });
    let last_call = move || case.with(|case| case.calls.iter().rfind(|call| call.hospital == id).cloned());
    let remarks = move || {
        let unwatched =
            case.with(|case| case.board.unwatched.contains(&id)).then(|| "画面が開いていません".to_owned());
        let call = last_call().map(|call| {
            let reason = call.reason.map(|reason| format!("（{}）", reason.label())).unwrap_or_default();
            format!("{} 電話：{}{reason}", call.at.clock(), call.result.map_or("結果は未記録", Code::label))
        });
        unwatched.into_iter().chain(call).collect::<Vec<_>>().join("　")
    };
    let ring = move |_| {
        own.take(CrewStep::Call { hospital: id });
        asking.set(Some(Asking::Result(id)));
    };
    let is_open =
        move || last_call().is_some_and(|call| matches!(call.result, None | Some(CallResult::Pending)));
    view! {
        <li>
            <div>
                {hospital.name.clone()}
                {standing}
                <small class="board-why">{move || recipient().map(|to| [to.why, to.caveat].join("\n"))}</small>
                <small class="board-remarks">{remarks}</small>
                <div hidden=move || !is_open()>
                    <Button label="電話の結果を記録" on_press=move || asking.set(Some(Asking::Result(id))) />
                </div>
            </div>
            <Ring hospital on:click=ring />
        </li>
    }
    .into_any()
}

#[component]
fn AfterCall(
    own: OpenCase,
    case: Memo<CrewCase>,
    question: Asking,
    asking: RwSignal<Option<Asking>>,
) -> AnyView {
    let (Asking::Result(hospital) | Asking::Reason(hospital)) = question;
    let name = case.with_untracked(|case| case.board.name_of(hospital));
    let (title, options) = match question {
        Asking::Result(_) => (format!("{name}への電話の結果"), CallResult::choices()),
        Asking::Reason(_) => ("断られた理由（任意）".into(), Reason::choices()),
    };
    let choose = move |code: String| {
        // The refusal is recorded first, so that closing the second question loses nothing.
        let result = CallResult::from_code(&code).unwrap_or(CallResult::Refused);
        own.take(CrewStep::CallResult { hospital, result, reason: Reason::from_code(&code) });
        asking.set((code == CallResult::Refused.code()).then_some(Asking::Reason(hospital)));
    };
    view! { <Menu title options on_choose=choose on_close=move || asking.set(None) /> }.into_any()
}
