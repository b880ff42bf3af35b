//! Once there is a destination: how far it is, the next step, and at the end the times.

use super::Screen;
use super::entered::TransportRecord;
use super::menu::Asking;
use super::own_case::OpenCase;
use crate::api::payloads::crew::CrewCase;
use crate::screens::patient::{Ring, VitalSigns};
use crate::ui::button::Button;
use crate::ui::facts::Facts;
use crate::ui::slim::Slim;
use domain::case::exchange::{CallResult, CrewStep};
use domain::case::{CaseState, Ending};
use domain::code::Code;
use leptos::prelude::*;

/// Where a case stands once the queued steps have arrived, so that the screens move on with no signal.
#[derive(Clone, Copy, PartialEq)]
pub struct Journey {
    pub state: CaseState,
    pub has_left: bool,
    pub has_arrived: bool,
}

impl Journey {
    pub fn of(own: OpenCase, case: &CrewCase) -> Journey {
        let mut state = case.board.state;
        let mut has_left = case.progress.left_scene_at.is_some();
        let mut has_arrived = case.progress.arrived_at.is_some();
        for step in own.queued() {
            match step {
                CrewStep::Agree { hospital }
                | CrewStep::CallResult { hospital, result: CallResult::Agreed, .. } => {
                    state.agreed = Some(hospital)
                }
                CrewStep::CallResult { hospital, result: CallResult::Refused, .. }
                    if state.holder.is_none() && state.agreed == Some(hospital) =>
                {
                    state.agreed = None
                }
                CrewStep::Redirect { .. } => (state.holder, state.agreed) = (None, None),
                CrewStep::LeaveScene => has_left = true,
                CrewStep::UndoLeaveScene => has_left = false,
                CrewStep::Arrive => has_arrived = true,
                CrewStep::UndoArrive => has_arrived = false,
                CrewStep::End { ending, .. } => state.ending = Some(ending),
                CrewStep::Reopen => state.ending = None,
                _ => {}
            }
        }
        Journey { state, has_left, has_arrived }
    }

    pub fn is_on_the_way(self) -> bool {
        self.state.ending.is_none()
            && self.state.destination().is_some()
            && self.has_left
            && !self.has_arrived
    }

    /// The main action's label, and its step. After the end there is only the next patient.
    fn next(self) -> Option<(&'static str, Option<CrewStep>)> {
        let hospital = self.state.destination();
        Some(match self {
            _ if self.state.ending.is_some() => ("別の患者を登録", None),
            _ if hospital.is_none() => return None,
            Journey { has_left: false, .. } => ("現場出発", Some(CrewStep::LeaveScene)),
            Journey { has_arrived: false, .. } => ("病院到着", Some(CrewStep::Arrive)),
            _ => (
                "引き継ぎ完了",
                Some(CrewStep::End { ending: Ending::HandedOver, place: String::new(), hospital }),
            ),
        })
    }
}

#[component]
pub fn NextStep(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let next = Memo::new(move |_| case.with(|case| Journey::of(own, case).next()));
    let button = move || {
        let (label, step) = next.get()?;
        let press = move || match step.clone() {
            Some(step) => own.take(step),
            None => own.outbox.vehicle.show(Screen::Entry),
        };
        Some(view! { <div class="stack next-step"><Button label primary=true on_press=press /></div> })
    };
    button.browser_only()
}

#[component]
pub fn Destination(own: OpenCase, case: Memo<CrewCase>, id: i64) -> AnyView {
    let journey = move || case.with(|case| Journey::of(own, case));
    let hotline = move |id: i64| {
        let hospital = case.with_untracked(|case| case.board.recipient(id).map(|to| to.hospital.clone()))?;
        Some(view! { <Ring hospital on:click=move |_| own.ring(id) /> })
    };
    let is_confirmed = move || journey().state.holder.is_some();
    // The case's own estimate is to the destination that the server knows of.
    let eta = move || {
        case.with(|case| match case.board.state.destination() == Some(id) {
            true => case.eta.clone(),
            false => case.board.recipient(id)?.eta.clone(),
        })
    };
    let minutes = move || eta().map_or("到着の見込み".into(), |eta| eta.label(own.now()));
    let note = move || eta().map_or("押して入力".into(), |eta| eta.note(own.now()));
    let left = move || {
        let at = case.with(|case| case.progress.left_scene_at).map(|at| at.clock()).unwrap_or_default();
        if journey().has_left {
            format!("✓ 現場出発 {at}（取り消しは「…」から）")
        } else {
            String::new()
        }
    };
    let other = Memo::new(move |_| {
        let state = journey().state;
        state.agreed.filter(|_| state.has_two_destinations())
    });
    let conflict = move || {
        let other = other.get()?;
        let name = case.with_untracked(|case| case.board.name_of(other));
        Some(view! {
            <div class="notice problem">
                <p>{format!("電話で合意したのは{name}です。両方に電話で確かめてください。")}</p>
                <div class="actions">
                    {hotline(other)}
                    <Button label="搬送先を選び直す" on_press=move || own.ask(Asking::More) />
                </div>
            </div>
        })
    };
    view! {
        <section class="card destination">
            <div role="status">
                <h2 class="response-standing">
                    <small>{move || if is_confirmed() { "搬送先確定：" } else { "電話で合意：" }}</small>
                    {case.with_untracked(|case| case.board.name_of(id))}
                    <small>{move || (!is_confirmed()).then_some("（病院の確定待ち）")}</small>
                </h2>
                <p class="instruction">
                    {move || case.with(|case| case.board.recipient(id).map(|to| to.instruction.clone()))}
                </p>
            </div>
            <button
                class="minutes"
                class:stale=move || eta().is_none_or(|eta| eta.is_stale(own.now()))
                hidden=move || journey().has_arrived
                on:click=move |_| own.ask(Asking::Minutes)
            >
                <strong>{minutes}</strong>
                <small>{note}</small>
            </button>
            <p class="minutes" hidden=move || !journey().has_arrived><strong>"到着済み"</strong></p>
            {hotline(id)}
            <small class="left-scene">{left}</small>
        </section>
        {conflict}
    }
    .browser_only()
}

#[component]
pub fn LatestVitals(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let heading = move || {
        let at = case.with(|case| case.patient.vitals.last().map(|set| set.at));
        at.map_or("バイタル".into(), |at| format!("バイタル（{}）", at.ago(own.now())))
    };
    let signs = move || {
        let (sets, age) = case.with(|case| (case.patient.vitals.clone(), case.patient.findings.age));
        view! { <VitalSigns sets age /> }
    };
    view! {
        <section class="latest-vitals">
            <h3>{heading}</h3>
            {signs}
        </section>
    }
    .browser_only()
}

#[component]
pub fn Ended(own: OpenCase, case: Memo<CrewCase>, ending: Ending) -> AnyView {
    let facts = move || {
        case.with(|case| {
            let hospital =
                Journey::of(own, case).state.destination().filter(|_| ending == Ending::HandedOver);
            let mut facts = times(case);
            facts.extend(hospital.map(|id| ("搬送先", case.board.name_of(id))));
            view! { <Facts facts /> }
        })
    };
    view! {
        <section class="card ended">
            <div role="status"><h2 class="response-standing">{ending.label()}</h2></div>
            {facts}
        </section>
        <TransportRecord own />
        <Button label="この患者を再開する" on_press=move || own.take(CrewStep::Reopen) />
    }
    .browser_only()
}

pub fn times(case: &CrewCase) -> Vec<(&'static str, String)> {
    let mut times = Vec::new();
    times.extend(case.contact_at.map(|at| ("接触", at.day_and_clock())));
    times.push(("登録", case.board.state.registered_at.day_and_clock()));
    times.extend(case.progress.facts());
    times
}
