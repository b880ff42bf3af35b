//! The findings that this patient calls for, a search for the rest, and the crew's own urgency.
//!
//! One input holds every ticked finding. The toggles only show and change it, so nothing is lost
//! when a group is not drawn.

use super::Vehicle;
use super::fields::{Errors, FORM};
use super::urgency_fields::UrgencyFields;
use crate::browser::{clock, cursor, form};
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::entry::Origin;
use domain::patient::chart::Chart;
use domain::patient::form::{Field, Form, Reader};
use domain::rules::urgency::{Group, Protocol, Survey};
use leptos::prelude::*;
use std::time::Duration;

const SEARCH: &str = "finding-search";
const MOST_FOUND: usize = 12;
/// Reading all the free text waits for a pause in the typing.
const PAUSE: Duration = Duration::from_millis(150);

#[derive(Clone, Copy)]
struct Sheet {
    protocol: StoredValue<Protocol>,
    /// Ids, joined by commas.
    ticked: Memo<String>,
    survey: RwSignal<Survey>,
}

impl Sheet {
    fn is_ticked(self, id: &str) -> bool {
        self.ticked.with(|ticked| ticked.split(',').any(|other| other == id))
    }

    fn is_heard(self, id: &str) -> bool {
        self.survey.with(|survey| survey.heard.iter().any(|other| other == id))
    }

    fn toggle(self, id: String, label: String) -> AnyView {
        let id = StoredValue::new(id);
        let is_ticked = move || self.is_ticked(&id.get_value());
        let is_heard = move || self.is_heard(&id.get_value());
        let change = move |_| {
            let ticked = self.ticked.get_untracked();
            let ticked = self.protocol.with_value(|protocol| protocol.toggled(&ticked, &id.get_value()));
            form::fill(FORM, &Form::from([(Field::Findings, ticked.as_str())]), true);
            form::announce_input(FORM);
        };
        view! {
            <label class="choice" class:in-text=is_heard>
                // The attribute is what a reset of the form goes back to.
                <input type="checkbox" aria-label=label.clone() checked=is_ticked prop:checked=is_ticked on:change=change />
                <span>{label.clone()} <small>{move || if is_heard() { "文章から" } else { "" }}</small></span>
            </label>
        }
        .browser_only()
    }

    fn group(self, index: usize, starts_open: bool) -> AnyView {
        let Some(group) = self.protocol.with_value(|protocol| protocol.groups.get(index).cloned()) else {
            return ().into_any();
        };
        let Group { id, title, findings, .. } = group;
        let (findings, was_opened) = (StoredValue::new(findings), RwSignal::new(starts_open));
        // A question at the foot of the screen puts the cursor on its first toggle.
        let is_drawn =
            Memo::new(move |_| was_opened.get() || self.survey.with(|survey| survey.asked.contains(&index)));
        let toggles = move || {
            let drawn = if is_drawn.get() { findings.get_value() } else { Vec::new() };
            drawn.into_iter().map(|finding| self.toggle(finding.id, finding.label)).collect_view()
        };
        let answers = move || {
            let mut text = String::new();
            for finding in findings.get_value() {
                if self.is_ticked(&finding.id) {
                    text += &format!("✓{}　", finding.label);
                } else if self.is_heard(&finding.id) {
                    text += &format!("{}（文章から）　", finding.label);
                }
            }
            text
        };
        view! {
            <details id=format!("group-{id}") class="finding-group" open=starts_open on:toggle=move |_| was_opened.set(true)>
                <summary>{title.clone()} <small>{answers}</small></summary>
                <div class="choices" role="group" aria-label=title.clone()>{toggles}</div>
            </details>
        }
        .browser_only()
    }
}

/// `form` is what the enclosing form holds.
#[component]
pub fn FindingsStep(vehicle: Vehicle, errors: Errors, form: Signal<Form>) -> AnyView {
    let protocol =
        StoredValue::new(vehicle.ambulance.with_value(|ambulance| ambulance.protocol.protocol.clone()));
    let ticked = Memo::new(move |_| form.with(|form| form.get(Field::Findings).to_owned()));
    let (survey, query) = (RwSignal::new(Survey::default()), RwSignal::new(String::new()));
    let sheet = Sheet { protocol, ticked, survey };
    let patient = Memo::new(move |_| {
        form.get().without(|field| {
            matches!(field, Field::Name | Field::Address | Field::Phone | Field::Areas)
                || (Field::Findings..=Field::Protocol).contains(&field)
        })
    });
    let surveyed = StoredValue::new(Form::default());
    Effect::new(move || {
        let (patient, ticked) = (patient.get(), ticked.get());
        let update = move || {
            let Some(earlier) = surveyed.try_get_value() else { return };
            let chart = Chart::read(&mut Reader::new(&patient), Origin::crew(clock::server_now()));
            // While only ticks change, groups are only added, so that none moves under a finger.
            let shown = if earlier == patient { survey.get_untracked().shown } else { Vec::new() };
            survey.set(
                protocol.with_value(|protocol| protocol.survey(chart.observations(protocol), &ticked, shown)),
            );
            surveyed.set_value(patient);
            // The box is emptied with the rest of the form.
            if cursor::text_of(SEARCH).is_empty() {
                query.set(String::new());
            }
        };
        if let Ok(timer) = set_timeout_with_handle(update, PAUSE) {
            on_cleanup(move || timer.clear());
        }
    });

    let found = move || {
        let query = query.get();
        if query.trim().is_empty() {
            return ().into_any();
        }
        let found = protocol.with_value(|protocol| protocol.search(&query));
        let note = match found.len() {
            0 => "見つかりません。別の言葉で探すか、経過に書いてください。",
            count if count > MOST_FOUND => "ほかにもあります。言葉を足すと絞れます。",
            _ => "",
        };
        let toggles = found.into_iter().take(MOST_FOUND).map(|(id, label)| sheet.toggle(id, label));
        view! {
            <div class="choices" role="group" aria-label="検索結果">{toggles.collect_view()}</div>
            <p class="hint">{note}</p>
        }
        .served()
    };
    view! {
        <div class="findings-step">
            // Not type="hidden", which a draft does not fill.
            <input name=Field::Findings.code() hidden />
            <input
                id=SEARCH
                type="search"
                aria-label="所見を検索"
                placeholder="所見を検索（例 冷汗、瞳孔）"
                on:input=move |_| query.set(cursor::text_of(SEARCH))
            />
            {found}
            <p class="hint" hidden=move || survey.with(|survey| !survey.shown.is_empty())>
                "主訴を入れると、確かめる所見がここに出ます。"
            </p>
            <div class="finding-groups">
                <For
                    each=move || survey.with(|survey| survey.shown.clone())
                    key=|shown: &(usize, bool)| *shown
                    children=move |(index, starts_open): (usize, bool)| sheet.group(index, starts_open)
                />
            </div>
            <div class="findings-more">
                <button
                    type="button"
                    class="button"
                    hidden=move || survey.with(|survey| survey.rest.is_empty())
                    on:click=move |_| survey.update(Survey::show_rest)
                >
                    "ほかの所見"
                </button>
                <UrgencyFields vehicle errors />
            </div>
        </div>
    }
    .served()
}
