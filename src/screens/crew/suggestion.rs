//! What the protocol makes of the form as the crew types. All of it works offline.

use super::Vehicle;
use crate::browser::{clock, page};
use crate::screens::patient::Badge;
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::entry::Origin;
use domain::patient::chart::Chart;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::triage::Triage;
use domain::rules::urgency::{Edition, Measure, Question};
use leptos::prelude::*;
use std::time::Duration;

/// Judging reads all the free text and tries every open answer, so it waits for a pause in the typing.
const PAUSE: Duration = Duration::from_millis(150);

#[derive(Clone, PartialEq)]
pub struct Judgement {
    pub triage: Triage,
    /// The id of the element that answers each, and its title.
    questions: Vec<(String, String)>,
}

#[derive(Clone, Copy)]
pub struct Suggestion(pub RwSignal<Option<Judgement>>);

impl Suggestion {
    pub fn of(vehicle: Vehicle, form: Signal<Form>) -> Suggestion {
        let judgement = RwSignal::new(None);
        let clinical = Memo::new(move |_| {
            form.get()
                .without(|field| matches!(field, Field::Name | Field::Address | Field::Phone | Field::Areas))
        });
        Effect::new(move || {
            let form = clinical.get();
            let update = move || {
                let judged = vehicle.ambulance.try_with_value(|ambulance| judge(&form, &ambulance.protocol));
                judgement.try_set(judged);
            };
            if let Ok(timer) = set_timeout_with_handle(update, PAUSE) {
                on_cleanup(move || timer.clear());
            }
        });
        Suggestion(judgement)
    }
}

/// The id of the fold that holds a group's findings.
fn fold_id(group: &str) -> String {
    format!("group-{group}")
}

fn judge(form: &Form, edition: &Edition) -> Judgement {
    let protocol = &edition.protocol;
    let chart = Chart::read(&mut Reader::new(form), Origin::crew(clock::server_now()));
    let seen = chart.observations(protocol);
    let place = |Question { id, title }| {
        // A group and a measure can share an id, as breathing does.
        let target = match protocol.group(&id).filter(|group| group.title == title) {
            Some(group) if group.unlisted => return None,
            Some(_) => fold_id(&id),
            None if id == Measure::Age.code() => Field::EstimatedAge.code().into(),
            None => id,
        };
        Some((target, title))
    };
    Judgement {
        triage: Triage::of(&chart, edition),
        questions: protocol.questions(&seen).into_iter().filter_map(place).collect(),
    }
}

/// The urgency with its reasons, the categories and flags, and what to ask next.
#[component]
pub fn SuggestionLines(suggestion: Suggestion) -> AnyView {
    let urgency = move || {
        let triage = suggestion.0.get()?.triage;
        let why = format!(
            " {}{}",
            if triage.is_approved { "" } else { "未承認の目安：" },
            triage.suggested.reasons.join("、")
        );
        Some(view! { <Badge level=triage.level() label=triage.label() /> {why} })
    };
    let understood = move || {
        let Triage { suggested, category, flags, .. } = suggestion.0.get()?.triage;
        let categories = if category.is_empty() { suggested.categories.join("、") } else { category };
        let parts = [("分類", categories), ("注意", flags.join("、"))];
        let said = parts.iter().filter(|(_, text)| !text.is_empty());
        Some(said.map(|(label, text)| format!("{label}：{text}")).collect::<Vec<_>>().join("　"))
    };
    let prompts =
        move || Some(suggestion.0.get()?.triage.suggested.prompts.join("　")).filter(|text| !text.is_empty());
    let questions = move || {
        let ask = |(target, title): (String, String)| {
            view! {
                <button type="button" class="button" on:click=move |_| page::focus(&target)>
                    <span>{format!("{title}？")}</span>
                </button>
            }
        };
        Some(suggestion.0.get()?.questions.into_iter().map(ask).collect_view())
    };
    view! {
        <div class="suggestion">{urgency}</div>
        <div class="understood">{understood}</div>
        <p class="notice">{prompts}</p>
        <div class="next-questions" role="group" aria-label="次に確かめること">{questions}</div>
    }
    .served()
}
