//! Where the patient is going, and the crew's record of getting there.

use super::own_case::OpenCase;
use crate::api::payloads::crew::CrewCase;
use crate::ui::button::Button;
use crate::ui::dialog::{Back, Confirm, Dialog, Menu};
use crate::ui::facts::Facts;
use crate::ui::line_box::LineBox;
use domain::case::exchange::{CrewStep, MOST_LINE_CHARS};
use domain::case::{CaseState, Ending};
use domain::code::Code;
use leptos::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Asking {
    What,
    AgreedWith,
    Redirect,
    Undo { is_arrival: bool },
    End(Ending),
}

#[component]
pub fn Progress(own: OpenCase, case: Memo<CrewCase>) -> AnyView {
    let asking = RwSignal::new(None);
    let headline = move || {
        let board = case.get().board;
        match board.state {
            CaseState { ending: Some(ending), .. } => ending.label().into(),
            CaseState { holder: Some(holder), .. } => format!("搬送先確定：{}", board.name_of(holder)),
            CaseState { agreed: Some(agreed), .. } => {
                format!("電話で合意：{}（病院の確定待ち）", board.name_of(agreed))
            }
            _ => board.status.label().into(),
        }
    };
    let next = Memo::new(move |_| next_step(own, &case.get()));
    let button = move || {
        next.get().map(
            |(label, step)| view! { <Button label primary=true on_press=move || own.take(step.clone()) /> },
        )
    };
    let last = Memo::new(move |_| {
        let case = case.get();
        let (has_left, has_arrived) = journey(own, &case);
        let has_ended =
            case.board.state.ending.is_some() || own.is_queued(|step| matches!(step, CrewStep::End { .. }));
        ((has_left || has_arrived) && !has_ended).then_some(has_arrived)
    });
    let undo = move || {
        last.get().map(|is_arrival| {
            let label = format!("{}を取り消す", undoing(is_arrival).0);
            view! { <Button label on_press=move || asking.set(Some(Asking::Undo { is_arrival })) /> }
        })
    };
    view! {
        <section class="card">
            <div role="status">
                <h2 class="response-standing">{headline}</h2>
            </div>
            {move || view! { <Facts facts=case.get().progress.facts() /> }}
            <div class="stack next-step" hidden=move || next.with(Option::is_none)>{button}</div>
            <div class="stack" hidden=move || case.with(|case| case.board.state.ending.is_some())>
                <Button label="搬送先の記録・変更、終了" on_press=move || asking.set(Some(Asking::What)) />
                {undo}
            </div>
        </section>
        {move || asking.get().map(|question| ask(own, &case.get_untracked(), question, asking))}
    }
    .into_any()
}

/// Whether the crew has left the scene, and whether it has arrived. Counts steps that are still
/// queued, so that the record can be kept with no signal.
fn journey(own: OpenCase, case: &CrewCase) -> (bool, bool) {
    let recorded = (case.progress.left_scene_at.is_some(), case.progress.arrived_at.is_some());
    own.queued().fold(recorded, |(has_left, has_arrived), step| match step {
        CrewStep::LeaveScene => (true, has_arrived),
        CrewStep::UndoLeaveScene => (false, has_arrived),
        CrewStep::Arrive => (has_left, true),
        CrewStep::UndoArrive => (has_left, false),
        _ => (has_left, has_arrived),
    })
}

fn undoing(is_arrival: bool) -> (&'static str, CrewStep) {
    if is_arrival {
        ("病院到着", CrewStep::UndoArrive)
    } else {
        ("現場出発", CrewStep::UndoLeaveScene)
    }
}

fn next_step(own: OpenCase, case: &CrewCase) -> Option<(&'static str, CrewStep)> {
    let state = case.board.state;
    let (has_left, has_arrived) = journey(own, case);
    let destination = own.queued_agreement().or(state.destination());
    if own
        .is_queued(|step| matches!(step, CrewStep::End { .. } | CrewStep::Reopen | CrewStep::Redirect { .. }))
    {
        None
    } else if state.ending.is_some() {
        Some(("この患者を再開する", CrewStep::Reopen))
    } else if destination.is_none() {
        None
    } else if !has_left {
        Some(("現場出発", CrewStep::LeaveScene))
    } else if !has_arrived {
        Some(("病院到着", CrewStep::Arrive))
    } else {
        Some((
            "引き継ぎ完了",
            CrewStep::End { ending: Ending::HandedOver, place: String::new(), hospital: destination },
        ))
    }
}

fn ask(own: OpenCase, case: &CrewCase, question: Asking, asking: RwSignal<Option<Asking>>) -> AnyView {
    let state = case.board.state;
    let close = move || asking.set(None);
    let take = move |step| {
        own.take(step);
        close();
    };
    match question {
        Asking::What => {
            let has_destination = state.destination().is_some();
            let options = [
                (state.agreed.is_none() || state.has_two_destinations(), "agree", "電話で合意した病院を記録"),
                (has_destination, "redirect", "搬送先を変更"),
                (
                    !has_destination && !untrack(|| journey(own, case)).0,
                    "leave",
                    "搬送先が決まる前に現場出発",
                ),
                (has_destination, Ending::HandedOver.code(), Ending::HandedOver.label()),
            ];
            let endings = [Ending::Elsewhere, Ending::NotTransported, Ending::Mistake]
                .map(|ending| (true, ending.code(), ending.label()));
            let options = options.into_iter().chain(endings).filter(|(offered, ..)| *offered);
            let choose = move |code: String| match code.as_str() {
                "leave" => take(CrewStep::LeaveScene),
                "agree" => asking.set(Some(Asking::AgreedWith)),
                "redirect" => asking.set(Some(Asking::Redirect)),
                ending => asking.set(Ending::from_code(ending).map(Asking::End)),
            };
            let options = options.map(|(_, code, label)| (code.into(), label.into())).collect();
            view! { <Menu title="何を記録しますか" options on_choose=choose on_close=close /> }.into_any()
        }
        Asking::AgreedWith => {
            let options = case
                .board
                .recipients
                .iter()
                .map(|to| (to.hospital.id.to_string(), to.hospital.name.clone()))
                .collect();
            let choose = move |id: String| take(CrewStep::Agree { hospital: id.parse().unwrap_or(0) });
            view! { <Menu title="電話で合意した病院" options on_choose=choose on_close=close /> }.into_any()
        }
        Asking::Redirect => {
            let name = state.destination().map(|hospital| case.board.name_of(hospital)).unwrap_or_default();
            let text =
                format!("{name}への搬送をやめ、搬送先調整中に戻します。この病院には電話でも伝えてください。");
            let redirect = move || own.take(CrewStep::Redirect { holder: state.holder });
            view! {
                <Confirm
                    title="搬送先を変更しますか"
                    text
                    action="搬送先を変更する"
                    on_confirm=redirect
                    on_close=close
                />
            }
            .into_any()
        }
        Asking::Undo { is_arrival } => {
            let (label, step) = undoing(is_arrival);
            let undo = move || own.take(step.clone());
            view! {
                <Confirm
                    title=format!("{label}を取り消しますか")
                    text="記録した時刻を消します。あとでもう一度記録できます。"
                    action="取り消す"
                    on_confirm=undo
                    on_close=close
                />
            }
            .into_any()
        }
        Asking::End(ending @ Ending::Elsewhere) => {
            let send =
                move |place: String, _: Callback<()>| take(CrewStep::End { ending, place, hospital: None });
            view! {
                <Dialog title=ending.label() on_close=close>
                    <LineBox
                        label="搬送先の名称"
                        action="記録して終了"
                        quick=&["名称を記録せずに終了"]
                        most=MOST_LINE_CHARS
                        on_send=send
                    />
                    <Back />
                </Dialog>
            }
            .into_any()
        }
        Asking::End(ending) => {
            let hospital = state.destination().filter(|_| ending == Ending::HandedOver);
            let end = move || own.take(CrewStep::End { ending, place: String::new(), hospital });
            let text = "病院の調整中の一覧から消えます。3時間以内なら再開できます。";
            view! {
                <Confirm
                    title=format!("「{}」として終了しますか", ending.label())
                    text
                    action="終了する"
                    on_confirm=end
                    on_close=close
                />
            }
            .into_any()
        }
    }
}
