//! A second phone joins a case or takes it over: by a code from the first, or by being paired.

use super::Screen;
use super::outbox::Outbox;
use super::own_case::OpenCase;
use super::pairing::storage_key;
use crate::api::crew;
use crate::api::payloads::crew::{JOIN_CODE_MINUTES, JoinBy, Joining};
use crate::browser::storage::Store;
use crate::browser::{clock, page};
use crate::ui::button::Button;
use crate::ui::fold::Fold;
use crate::ui::problem::MaybeProblem;
use crate::ui::slim::Slim;
use domain::case::CaseNumber;
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// On the phone that has the case, for a dialog. Each time that it is shown, it gets a new code.
#[component]
pub fn OfferCase(own: OpenCase) -> AnyView {
    let (code, problem) = (RwSignal::new(String::new()), RwSignal::new(None::<String>));
    let show = move || {
        let secret = own.stored.get_untracked().map(|stored| stored.secret).unwrap_or_default();
        spawn_local(async move {
            let issued = clock::in_time(crew::offer_case(secret)).await;
            problem.try_set(issued.as_ref().err().map(|error| error.message.clone()));
            code.try_set(issued.unwrap_or_default());
        });
    };
    Effect::new(show);
    let how = format!(
        "もう1台で車内のQRコードを読み、「別の端末の患者を開く」にこの参加コードを入力します。\
         {JOIN_CODE_MINUTES}分以内に1回だけ使えます。"
    );
    view! {
        <p class="join-code" role="status">{code}</p>
        <MaybeProblem problem />
        <p>{how}</p>
        <Button label="新しいコードを表示" on_press=show />
    }
    .browser_only()
}

/// On the phone that does not.
#[component]
pub fn JoinCase(outbox: Outbox) -> AnyView {
    let vehicle = outbox.vehicle;
    let (code, takes_over) = (NodeRef::<html::Input>::new(), NodeRef::<html::Input>::new());
    let (cases, problem) = (RwSignal::new(Vec::<(CaseNumber, String)>::new()), RwSignal::new(None::<String>));
    let last_try = StoredValue::new(None::<Joining>);

    let join = move |by: JoinBy| {
        let takes_over = takes_over.get_untracked().is_some_and(|input| input.checked());
        // If only the reply was lost, the code is spent and the same secret is the way in.
        let again = last_try.get_value().filter(|last| last.by == by && last.takes_over == takes_over);
        let joining = again.unwrap_or_else(|| Joining { secret: page::random_id(), by, takes_over });
        last_try.set_value(Some(joining.clone()));
        problem.set(None);
        spawn_local(async move {
            let secret = joining.secret.clone();
            let joined = clock::in_time(crew::join_case(vehicle.token.get_value(), joining)).await;
            if !joined.as_ref().is_err_and(|error| error.code.is_passing()) {
                last_try.try_set_value(None);
            }
            match joined {
                Ok(number) => vehicle.show(Screen::Case(outbox.adopt(number, secret))),
                Err(error) => _ = problem.try_set(Some(error.message)),
            }
        });
    };
    let join_by_code =
        move || join(JoinBy::Code(code.get_untracked().map(|input| input.value()).unwrap_or_default()));
    // Enter would otherwise submit a form that this stands in.
    let on_key = move |event: leptos::ev::KeyboardEvent| {
        if event.key_code() == 13 {
            event.prevent_default();
            join_by_code();
        }
    };

    let pairing = move || Store::Device.get::<String>(&storage_key(vehicle)).unwrap_or_default();
    let list = move || {
        spawn_local(async move {
            let found = clock::in_time(crew::joinable_cases(vehicle.token.get_value(), pairing())).await;
            problem.try_set(match &found {
                Ok(found) if found.is_empty() => Some("この隊に対応中の患者はいません。".into()),
                Ok(_) => None,
                Err(error) => Some(error.message.clone()),
            });
            cases.try_set(found.unwrap_or_default());
        });
    };
    let choice = move |(number, label): (CaseNumber, String)| {
        view! { <Button label on_press=move || join(JoinBy::Pairing(pairing(), number)) /> }.into_any()
    };
    view! {
        <Fold title="別の端末の患者を開く">
            <label class="choice">
                <input node_ref=takes_over type="checkbox" />
                <span>"この端末に引き継ぐ（前の端末では開けなくなります）"</span>
            </label>
            <div class="line-box join-box">
                <input
                    node_ref=code
                    inputmode="numeric"
                    autocomplete="off"
                    aria-label="参加コード"
                    placeholder="参加コード（8桁）"
                    on:keydown=on_key
                />
                <Button label="コードで開く" on_press=join_by_code />
            </div>
            <MaybeProblem problem />
            <p class="hint">
                "コードは、前の端末の「…」→「別の端末でも開く」に出ます。電池切れなどで出せないときは、\
                 指令室から登録コードを聞いて「この端末を隊に登録」をすると、一覧から選べます。"
            </p>
            <Button label="隊の患者から選ぶ" on_press=list />
            <div class="stack">{move || cases.get().into_iter().map(choice).collect::<Vec<_>>()}</div>
        </Fold>
    }
    .served()
}
