//! Under every step: what the protocol makes of the form, and the way on.

use super::photo_picker::Countdown;
use super::suggestion::{Suggestion, SuggestionLines};
use super::wizard::Flow;
use crate::browser::page;
use crate::screens::patient::{Badge, Flags};
use crate::ui::slim::Slim;
use domain::patient::form::Form;
use domain::patient::triage::Triage;
use leptos::prelude::*;

#[component]
pub fn Foot(flow: Flow, form: Signal<Form>) -> AnyView {
    let (hydrated, is_open) = (page::is_hydrated(), RwSignal::new(false));
    let suggestion = Suggestion::of(flow.vehicle, form);
    // It covers part of the step, so it goes when the crew moves on.
    Effect::new(move || {
        flow.place.track();
        is_open.set(false);
    });
    view! {
        <div class="wizard-foot">
            <div class="reasons" hidden=move || !is_open.get() on:click=move |_| is_open.set(false)>
                <SuggestionLines suggestion />
            </div>
            <button
                type="button"
                class="judgement"
                aria-expanded=move || if is_open.get() { "true" } else { "false" }
                on:click=move |_| is_open.update(|open| *open = !*open)
            >
                {move || suggestion.0.get().map(|judged| verdict(judged.triage))}
                <small>{move || if is_open.get() { "閉じる" } else { "理由" }}</small>
            </button>
            <Countdown flow />
            {flow.place.onward()}
            <button
                class="button primary"
                disabled=move || !hydrated.get() || flow.busy.get()
                on:click=move |_| flow.review()
            >
                {move || if hydrated.get() { "確認へ" } else { "準備中…" }}
            </button>
        </div>
    }
    .served()
}

/// The urgency, the likeliest category and the flags.
pub fn verdict(triage: Triage) -> AnyView {
    let (level, label) = (triage.level(), triage.label());
    let Triage { suggested, category, flags, .. } = triage;
    let category =
        Some(category).filter(|chosen| !chosen.is_empty()).or(suggested.categories.into_iter().next());
    view! {
        <span class="verdict">
            <Badge level label />
            <span class="category">{category}</span>
            <Flags flags />
        </span>
    }
    .browser_only()
}
