//! Mass-casualty incidents at a hospital: the alarm on every screen, and the page to answer on.

use super::desk::LiveDesk;
use crate::api::payloads::incident::IncidentView;
use crate::screens::incident::Heading;
use crate::screens::incident::casualties::Casualties;
use crate::screens::incident::entry::{CasualtyEntry, Outcome};
use crate::screens::incident::tally::PollButtons;
use crate::ui::button::Button;
use crate::ui::fold::Fold;
use crate::ui::problem::MaybeProblem;
use domain::incident::IncidentStep;
use leptos::prelude::*;

/// 音停止 quiets this device for this bulletin. Only 確認 tells the dispatcher, and quiets the rest.
#[derive(Clone, Copy)]
pub struct IncidentAlarm {
    desk: LiveDesk,
    silenced: RwSignal<Vec<(i64, usize)>>,
}

fn is_unacknowledged(view: &IncidentView) -> bool {
    !view.is_closed && view.tally.iter().any(|own| !own.has_acknowledged)
}

fn is_unanswered(view: &IncidentView) -> bool {
    !view.is_closed && view.poll > 0 && view.tally.iter().any(|own| !own.has_answered())
}

/// The situation as it now stands, and all that a hospital which was offline has missed.
fn briefing(view: &IncidentView) -> String {
    let summary = view.situation.summary();
    let mut lines = vec![summary.clone()];
    for (_, text) in &view.bulletins {
        let news = text.strip_prefix(&summary).unwrap_or(text).trim_start_matches('。');
        lines.extend((!news.is_empty()).then(|| news.into()));
    }
    let coming = view.casualties.iter().filter(|casualty| casualty.arrived_at.is_none()).count();
    if coming > 0 && is_unanswered(view) {
        lines.push(format!("搬送中の{coming}人のほかに受け入れられる人数を回答してください。"));
    }
    lines.join("\n")
}

impl IncidentAlarm {
    pub fn new(desk: LiveDesk) -> IncidentAlarm {
        IncidentAlarm { desk, silenced: RwSignal::default() }
    }

    pub fn rings(self) -> bool {
        let rings = |view: &IncidentView| {
            is_unacknowledged(view) && !self.silenced.read().contains(&(view.id, view.bulletins.len()))
        };
        self.desk.incidents.0.with(|all| all.iter().any(rings))
    }
}

#[component]
pub fn IncidentBanner(alarm: IncidentAlarm) -> AnyView {
    let desk = alarm.desk;
    let pressing = Memo::new(move |_| {
        desk.incidents.0.with(|all| {
            all.iter()
                .find(|view| is_unacknowledged(view))
                .or(all.iter().find(|view| is_unanswered(view)))
                .map(|view| view.id)
        })
    });
    let banner = move |view: Memo<IncidentView>| {
        let problem = RwSignal::new(None);
        let send = desk.incidents.sender(view.get_untracked().id, problem);
        let silence =
            move || alarm.silenced.write().push(view.with_untracked(|view| (view.id, view.bulletins.len())));
        let acknowledge = move || {
            silence();
            send.run(IncidentStep::Acknowledge { bulletins: view.get_untracked().bulletins.len() });
        };
        view! {
            <div class="incident-alarm incident" class:is-drill=view.get_untracked().is_drill role="alert">
                <h2>{move || view.get().title()}</h2>
                <p class="as-typed">{move || view.with(briefing)}</p>
                <div class="actions" class:gone=move || !view.with(is_unacknowledged)>
                    <Button label="音停止" on_press=silence />
                    <Button label="確認" primary=true on_press=acknowledge />
                </div>
                <div class="columns" hidden=move || view.with(|view| view.poll == 0)>
                    <PollButtons view hospital=desk.hospital_id send />
                </div>
                <MaybeProblem problem />
            </div>
        }
    };
    (move || desk.incidents.watch(pressing.get()?).map(banner)).into_any()
}

#[component]
pub fn IncidentsPage(desk: LiveDesk) -> AnyView {
    let (problem, walk_in_to) = (RwSignal::new(None), RwSignal::new(None));
    let one = move |id: i64| {
        let (view, send) = (desk.incidents.watch(id)?, desk.incidents.sender(id, problem));
        let places = move || {
            view.get().tally.first().map(|own| format!("重症 {}　中等症以下 {}", own.severe, own.lesser))
        };
        let open = move || {
            desk.incidents
                .0
                .with(|all| all.iter().filter(|view| !view.is_closed).map(|view| view.id).collect::<Vec<_>>())
        };
        // One form serves the page, so with several incidents the user says which.
        let has_form = Memo::new(move |_| {
            open().contains(&id)
                && walk_in_to.get().filter(|to| open().contains(to)).or(open().first().copied()) == Some(id)
        });
        let add = move |step, done: Outcome| desk.incidents.send(id, step, move |refusal| done(refusal));
        let walk_in = move || {
            if has_form.get() {
                return view! { <Fold title="直接来院した傷病者を追加"><CasualtyEntry send=add /></Fold> }
                    .into_any();
            }
            let choose = move || walk_in_to.set(Some(id));
            open()
                .contains(&id)
                .then(|| view! { <Button label="この事案に直接来院を追加" on_press=choose /> })
                .into_any()
        };
        Some(view! {
            <Heading view />
            <section class="card">
                <h2>"自院への傷病者"</h2>
                <p class="totals" hidden=move || view.get().is_closed>{places}</p>
                <Casualties view send at_hospital=true />
            </section>
            {walk_in}
        })
    };
    view! {
        <h1>"多数傷病者事案"</h1>
        <MaybeProblem problem />
        <For each=move || desk.incidents.ids() key=|id| *id children=one />
        <p class="empty" hidden=move || !desk.incidents.ids().is_empty()>"現在、事案はありません。"</p>
    }
    .into_any()
}
