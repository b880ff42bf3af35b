//! A crew at a mass-casualty scene. A program of its own, so that the everyday form stays small.

mod queue;
mod unsent;

use super::incident::casualties::Casualties;
use super::incident::entry::{CasualtyEntry, Outcome};
use super::incident::tally::Tally;
use super::incident::{Heading, Incidents};
use crate::api::incident;
use crate::api::payloads::incident::IncidentView;
use crate::browser::live::{self, Feed, Link};
use crate::browser::pwa;
use crate::ui::button::Button;
use crate::ui::clock_warning::ClockWarning;
use crate::ui::link_status::LinkStatus;
use crate::ui::problem::Problem;
use leptos::prelude::*;
use queue::Queue;
use unsent::Unsent;

/// Needs nothing from the server to open, so that it works from the service worker's copy.
#[component]
pub fn SceneScreen(token: String) -> AnyView {
    let (incidents, link) = (Incidents(RwSignal::default()), RwSignal::new(Link::Connecting));
    let back = format!("/c/{token}");
    let token = StoredValue::new(token);
    let queue = Queue::start(token, incidents);
    Effect::new(move || {
        pwa::install();
        let secret = untrack(|| queue.secret());
        live::follow(Feed {
            address: "/api/v1/scene/stream",
            bearer: format!("{},{secret}", token.get_value()),
            link,
            on_update: Callback::new(move |update| incidents.apply(update)),
            poll: Box::new(move || Box::pin(incident::for_scene(token.get_value(), secret.clone()))),
        });
    });
    let send = Callback::new(move |step| queue.add(step));
    let register = move |step, done: Outcome| {
        queue.add(step);
        done(None);
    };
    let joined = Memo::new(move |_| {
        queue.joined().filter(|id| incidents.ids().contains(id) && link.get() != Link::Refused)
    });
    let details = move || {
        let view = incidents.watch(joined.get()?)?;
        Some(view! {
            <section class="card"><h2>"この端末で登録した傷病者"</h2><Casualties view send /></section>
            <Heading view />
            <Tally view />
        })
    };
    let refusal = move || {
        let problems = queue.problems();
        (!problems.is_empty()).then(|| {
            view! {
                <Problem message=problems.join(" ") />
                <Button label="確認" on_press=move || queue.clear_problems() />
            }
        })
    };
    let is_refused = Memo::new(move |_| link.get() == Link::Refused);
    let refused = "このQRコードは使えなくなったため、送信できません。入力した内容はこの端末に残ります。\
                   新しいQRコードを読み取るか、指令室に無線か電話で伝えてください。";
    view! {
        <main class="page narrow">
            <a class="back" href=back>"← 通常の患者登録"</a>
            <h1>"多数傷病者の登録"</h1>
            <LinkStatus link />
            {move || is_refused.get().then(|| view! { <Problem message=refused /> })}
            <ClockWarning />
            <Joining incidents queue link />
            <section class="card"><CasualtyEntry send=register needs_tag=true /></section>
            {refusal}
            <Unsent queue incidents />
            {details}
        </main>
    }
    .into_any()
}

#[component]
fn Joining(incidents: Incidents, queue: Queue, link: RwSignal<Link>) -> AnyView {
    let choices = move || {
        let open =
            incidents.0.get().into_iter().filter(|view| !view.is_closed && Some(view.id) != queue.joined());
        let button = |view: IncidentView| {
            let label = format!("参加する：{}（{}）", view.title(), view.situation.place);
            view! {
                <Button
                    label
                    primary=queue.joined().is_none()
                    on_press=move || queue.join(view.id, view.title())
                />
            }
        };
        open.map(button).collect_view()
    };
    let state = move || match (queue.joined_title(), link.get()) {
        (Some(title), _) => format!("参加中：{title}"),
        (None, Link::Live) if incidents.0.with(|all| all.iter().all(|view| view.is_closed)) => {
            "現在、事案はありません。入力した内容は、事案に参加したときに送ります。".into()
        }
        (None, _) => "事案に参加すると送信します。先に入力を始めても構いません。".into(),
    };
    view! {
        <p class="notice incident" class:is-drill=move || state().contains("【訓練】")>{state}</p>
        {choices}
    }
    .into_any()
}
