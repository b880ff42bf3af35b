//! The read-only tally for the commander at the scene.

use super::tally::Tally;
use super::{Heading, Incidents};
use crate::api::incident;
use crate::api::payloads::incident::IncidentUpdate;
use crate::browser::live::{self, Feed, Link};
use crate::screens::loaded::{loaded, refusal};
use crate::ui::link_status::LinkStatus;
use crate::ui::problem::Problem;
use leptos::prelude::*;
use leptos_router::hooks::use_params_map;

#[component]
pub fn Commander() -> AnyView {
    let token =
        StoredValue::new(use_params_map().with_untracked(|params| params.get("token")).unwrap_or_default());
    loaded(
        move || incident::for_commander(token.get_value()),
        move |found| match found {
            Ok(first) => view! { <Live token first /> }.into_any(),
            Err(error) => refusal("表示できません", error),
        },
    )
}

#[component]
fn Live(token: StoredValue<String>, first: IncidentUpdate) -> AnyView {
    let (incidents, link) = (Incidents(RwSignal::default()), RwSignal::new(Link::Connecting));
    incidents.apply(first);
    Effect::new(move || {
        live::follow(Feed {
            address: "/api/v1/scene/stream",
            bearer: token.get_value(),
            link,
            on_update: Callback::new(move |update| incidents.apply(update)),
            poll: Box::new(move || Box::pin(incident::for_commander(token.get_value()))),
        });
    });
    let view = untrack(|| incidents.watch(*incidents.ids().first()?));
    let is_revoked = Memo::new(move |_| link.get() == Link::Refused);
    let content = move || match view.filter(|_| !is_revoked.get()) {
        Some(view) => view! { <Heading view /> <Tally view /> }.into_any(),
        None => view! {
            <Problem message="このリンクは無効になりました。指令室に新しいリンクを依頼してください。" />
        }
        .into_any(),
    };
    view! {
        <main class="page medium">
            <h1>"現場指揮（閲覧のみ）"</h1>
            <LinkStatus link />
            {content}
        </main>
    }
    .into_any()
}
