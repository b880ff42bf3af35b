//! Until there is a destination: who has been asked and what each has said, a yes first and largest.

use super::menu::Asking;
use super::own_case::OpenCase;
use crate::api::payloads::crew::{CrewCase, RecipientView};
use crate::screens::patient::{Ring, Standing};
use crate::screens::steady::{Steady, SteadyList};
use crate::ui::button::Button;
use crate::ui::slim::Slim;
use domain::case::exchange::{CallResult, CrewStep};
use domain::case::{self, Answer};
use domain::code::Code;
use domain::time::{MINUTE, SECOND};
use leptos::prelude::*;

/// The row of buttons. The style sheet folds away every row after it.
const FOLD: i64 = 0;
/// What a phone has room for.
const ROWS: usize = 4;
const ROWS_BENEATH_A_YES: usize = 2;
const MOST_UNREACHABLE: usize = 2;

/// Hospitals' ids, the leading yes's negated. The yes and the buttons are rows too, so that they
/// keep still under a finger with the rest.
fn rows(case: &CrewCase) -> Vec<i64> {
    let recipients = &case.board.recipients;
    let ids = |test: &dyn Fn(&RecipientView) -> bool| -> Vec<i64> {
        recipients.iter().filter(|to| test(to)).map(|to| to.hospital.id).collect()
    };
    let is_asked = |to: &RecipientView| {
        let was_rung = case.calls.iter().any(|call| call.hospital == to.hospital.id);
        was_rung || to.seen_at.is_some() || (to.is_alerted && !to.is_unreachable)
    };
    let willing = ids(&|to: &RecipientView| to.standing == Some(case::Standing::Able));
    let waiting = ids(&|to: &RecipientView| to.standing.is_none() && is_asked(to));
    let mut unreachable =
        ids(&|to: &RecipientView| to.standing.is_none() && to.is_unreachable && !is_asked(to));
    unreachable.truncate(MOST_UNREACHABLE);
    let refusing = ids(&|to: &RecipientView| to.standing.map(case::Standing::answer) == Some(Answer::Unable));

    let room = match willing.len() {
        0 => ROWS.max(waiting.len() + unreachable.len()),
        count => count.max(1 + ROWS_BENEATH_A_YES),
    };
    let mut rows = [willing.as_slice(), &waiting, &unreachable, &refusing].concat();
    rows.truncate(room);
    rows.push(FOLD);
    for to in recipients {
        if !rows.contains(&to.hospital.id) {
            rows.push(to.hospital.id);
        }
    }
    if !willing.is_empty() {
        rows[0] = -rows[0];
    }
    rows
}

#[component]
pub fn Board(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let steady = Steady::new(Memo::new(move |_| case.with(rows)));
    let row = move |id: i64| match id {
        FOLD => view! { <Others own case steady /> }.into_any(),
        _ => view! { <Hospital own case id=id.abs() is_yes=id.is_negative() /> }.into_any(),
    };
    view! {
        <h2 class="response-standing seeking">"搬送先調整中"</h2>
        <SteadyList steady class="board" row=Callback::new(row) />
    }
    .browser_only()
}

/// The hospitals beyond those asked: when they will be asked, and the way to see them.
#[component]
fn Others(own: OpenCase, case: Memo<CrewCase>, steady: Steady) -> AnyView {
    let is_open = RwSignal::new(false);
    let count = move || steady.shown.with(|rows| rows.iter().rev().take_while(|id| **id != FOLD).count());
    let countdown = move || {
        Some(match case.with(|case| case.board.widens_at)? - own.now() {
            ..SECOND => "まもなく依頼先を広げます".into(),
            left => format!("あと {}:{:02} で依頼先を広げます", left / MINUTE, left % MINUTE / SECOND),
        })
    };
    let can_widen = move || {
        case.with(|case| case.board.can_widen) && !own.is_queued(|step| matches!(step, CrewStep::Widen))
    };
    view! {
        <li class="board-fold">
            <p class="hint">{countdown}</p>
            <button
                class="button"
                hidden=move || count() == 0
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.set(!is_open.get())
            >
                {move || format!("ほかの{}病院", count())}
            </button>
            <button class="button" hidden=move || !can_widen() on:click=move |_| own.take(CrewStep::Widen)>
                "今すぐ広げる"
            </button>
        </li>
    }
    .browser_only()
}

#[component]
fn Hospital(own: OpenCase, case: Memo<CrewCase>, id: i64, is_yes: bool) -> AnyView {
    let recipient = move || case.with(|case| case.board.recipient(id).cloned());
    let Some(hospital) = untrack(recipient).map(|first| first.hospital) else { return ().into_any() };
    let standing = move || Some(view! { <Standing recipient=recipient()? /> });
    let last_call = move || case.with(|case| case.calls.iter().rfind(|call| call.hospital == id).cloned());
    let remarks = move || {
        let to = recipient()?;
        let is_silent = to.standing.is_none();
        let waited = (to.consulting_since.map(|at| ("確認を始めて", at)))
            .or(to.alerted_at.filter(|_| is_silent).map(|at| ("依頼から", at)))
            .map(|(what, since)| format!("{what} {}分", (own.now() - since).max(0) / MINUTE));
        let unwatched = (is_silent && case.with(|case| case.board.unwatched.contains(&id)))
            .then(|| "画面が開いていません".to_owned());
        let call = last_call().map(|call| {
            let reason = call.reason.map(|reason| format!("（{}）", reason.label())).unwrap_or_default();
            format!("{} 電話：{}{reason}", call.at.clock(), call.result.map_or("結果は未記録", Code::label))
        });
        Some(waited.into_iter().chain(unwatched).chain(call).collect::<Vec<_>>().join("　"))
    };
    let why = move || {
        let to = recipient()?;
        let minutes = to.eta.as_ref().map(|eta| format!("{}／", eta.label(own.now()))).unwrap_or_default();
        Some(format!("{minutes}{}\n{}", to.reasons(), to.caveat))
    };
    let is_open =
        move || last_call().is_some_and(|call| matches!(call.result, None | Some(CallResult::Pending)));
    view! {
        <li class="hospital" class:yes=is_yes>
            <div role=is_yes.then_some("status")>
                <strong>{hospital.name.clone()}</strong>
                {standing}
                <small class="board-remarks">{remarks}</small>
                <small class="board-why">{why}</small>
                <p class="instruction">{move || recipient().map(|to| to.instruction)}</p>
            </div>
            <Ring hospital on:click=move |_| own.ring(id) />
            <div class="stack" hidden=move || !is_open()>
                <Button label="電話の結果を記録" on_press=move || own.ask(Asking::Call(id)) />
            </div>
        </li>
    }
    .browser_only()
}
