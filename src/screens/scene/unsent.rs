//! What has not reached the server.

use super::queue::Queue;
use crate::api::payloads::incident::IncidentView;
use crate::screens::incident::Incidents;
use crate::screens::incident::casualties::{ColourBadge, tag_label};
use crate::ui::button::Button;
use crate::ui::dialog::{Confirm, Menu};
use domain::code::Code;
use domain::incident::{Colour, IncidentStep};
use leptos::prelude::*;

fn latest_colour(steps: &[IncidentStep], casualty: &str) -> Option<Colour> {
    steps.iter().rev().find_map(|step| match step {
        IncidentStep::Register { id, colour, .. } | IncidentStep::Retriage { id, colour }
            if id == casualty =>
        {
            Some(*colour)
        }
        _ => None,
    })
}

/// An unsent casualty's colour can be changed all the same.
#[component]
pub fn Unsent(queue: Queue, incidents: Incidents) -> AnyView {
    let retriaging = RwSignal::new(None::<String>);
    let line = move |step: IncidentStep| {
        let what = match &step {
            IncidentStep::Register { id, tag, .. } => {
                let (colour, id) = (latest_colour(&queue.steps(), id)?, id.clone());
                let tag = tag_label(tag);
                let row = view! {
                    <li>
                        <span><ColourBadge colour /> " " {tag}</span>
                        <Button label="区分" on_press=move || retriaging.set(Some(id.clone())) />
                    </li>
                };
                return Some(row.into_any());
            }
            IncidentStep::Assign { .. } => "搬送先の割当（枠はまだ確保されていません）".into(),
            IncidentStep::Retriage { colour, .. } => format!("「{}」への再トリアージ", colour.label()),
            _ => "取り消し".to_owned(),
        };
        let text = format!("{} の{what}", tag_label(&incidents.tag_of(&step)?));
        Some(view! { <li>{text}</li> }.into_any())
    };
    let menu = move |id: String| {
        let choose = move |code: String| {
            if let Some(colour) = Colour::from_code(&code) {
                queue.add(IncidentStep::Retriage { id: id.clone(), colour });
            }
            retriaging.set(None);
        };
        view! {
            <Menu
                title="再トリアージ"
                options=Colour::choices()
                on_choose=choose
                on_close=move || retriaging.set(None)
            />
        }
    };
    view! {
        <section class="notice problem" hidden=move || queue.steps().is_empty()>
            <h2>{move || format!("未送信 {}件", queue.steps().len())}</h2>
            <ul class="rows">{move || queue.steps().into_iter().filter_map(line).collect_view()}</ul>
            <Stranded queue incidents />
        </section>
        {move || retriaging.get().map(menu)}
    }
    .into_any()
}

/// Casualties bound for no incident. One that has closed still takes those entered before it did.
#[component]
fn Stranded(queue: Queue, incidents: Incidents) -> AnyView {
    let discarding = RwSignal::new(false);
    let offer = move |view: IncidentView| {
        let label = format!("{}人を送る：{}（{}）", queue.stranded(), view.title(), view.situation.place);
        let is_reached_by_joining = !view.is_closed && Some(view.id) != queue.joined();
        (!is_reached_by_joining)
            .then(|| view! { <Button label on_press=move || queue.send_stranded(view.id) /> })
    };
    view! {
        <div class="stack" hidden=move || queue.stranded() == 0>
            {move || incidents.0.get().into_iter().filter_map(offer).collect_view()}
            <Button label="送らずに破棄" on_press=move || discarding.set(true) />
        </div>
        <Show when=move || discarding.get()>
            <Confirm
                title="未送信の傷病者を破棄しますか"
                text="どの事案にも送っていない傷病者を、この端末から消します。"
                action="破棄する"
                on_confirm=move || queue.discard_stranded()
                on_close=move || _ = discarding.try_set(false)
            />
        </Show>
    }
    .into_any()
}
