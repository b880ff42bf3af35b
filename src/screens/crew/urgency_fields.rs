//! The protocol's findings, and its suggestion as the crew types. All optional, and all offline.

use super::Vehicle;
use super::fields::{Choose, Errors};
use crate::browser::clock;
use crate::screens::patient::Badge;
use crate::ui::fold::Fold;
use domain::code::Code;
use domain::patient::Patient;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::triage::{self, Triage};
use domain::rules::urgency::{Group, Stage};
use leptos::prelude::*;

/// What the form says so far, and which groups of findings that makes worth asking.
#[derive(Clone, Copy)]
pub struct Suggestion(Memo<Option<(Triage, Vec<bool>)>>);

impl Suggestion {
    pub fn of(vehicle: Vehicle, form: Signal<Form>) -> Suggestion {
        Suggestion(Memo::new(move |_| {
            let form = form.get();
            // The server renders an empty form, and has no device clock.
            form.fields().next()?;
            let patient = Patient::read(&mut Reader::new(&form), clock::device_now());
            let seen = triage::observations(&patient, &form);
            Some(vehicle.ambulance.with_value(|ambulance| {
                let protocol = &ambulance.protocol.protocol;
                let is_relevant = |group: &Group| {
                    seen.answers(group)
                        || group.suggested_when.as_ref().is_some_and(|when| when.holds(protocol, &seen))
                };
                (
                    Triage::of(&patient, &form, &ambulance.protocol),
                    protocol.groups.iter().map(is_relevant).collect(),
                )
            }))
        }))
    }
}

/// One line, beside the main button.
#[component]
pub fn SuggestionLine(suggestion: Suggestion) -> AnyView {
    let line = move || {
        let (triage, _) = suggestion.0.get()?;
        let why = format!(
            " {}{}",
            if triage.is_approved { "" } else { "未承認の目安：" },
            triage.suggested.reasons.join("、")
        );
        Some(view! { <Badge level=triage.level() label=triage.label() /> {why} })
    };
    view! { <div class="suggestion">{line}</div> }.into_any()
}

#[component]
pub fn UrgencyFields(vehicle: Vehicle, errors: Errors, suggestion: Suggestion) -> AnyView {
    let ambulance = vehicle.ambulance.get_value();
    let groups = ambulance.protocol.protocol.groups.into_iter().enumerate().map(move |(index, group)| {
        let is_relevant =
            move || suggestion.0.with(|so_far| so_far.as_ref().is_some_and(|(_, relevant)| relevant[index]));
        view! {
            <details class="findings" class:relevant=is_relevant>
                <summary>{group.title.clone()}</summary>{findings(group)}
            </details>
        }
    });
    let levels = Stage::Field.levels().iter().map(|level| (level.code().into(), level.label().into()));
    let has_standard = !ambulance.categories.is_empty();
    let categories = ambulance
        .categories
        .into_iter()
        .map(|name| view! { <option value=name.clone()>{name.clone()}</option> });
    let notes = move || {
        let (Triage { suggested, .. }, _) = suggestion.0.get()?;
        let category = suggested.categories.first().map(|keyword| format!("傷病分類の候補：{keyword}"));
        Some(
            suggested
                .reasons
                .into_iter()
                .chain(category)
                .chain(suggested.prompts)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    };
    view! {
        <input type="hidden" name=Field::Protocol.code() value=ambulance.protocol.id />
        <Fold title="緊急度の観察・傷病分類">
            <div>{groups.collect_view()}</div>
            <p class="notice as-typed">{notes}</p>
            <Choose
                field=Field::Urgency
                errors
                options=levels.chain([(String::new(), "目安に従う".into())]).collect()
            />
            <div class="field" hidden=!has_standard>
                <label for=Field::Category.code()>{Field::Category.label()}</label>
                <select id=Field::Category.code() name=Field::Category.code()>
                    <option value="">"所見から自動で選ぶ"</option>
                    {categories.collect_view()}
                </select>
            </div>
        </Fold>
    }
    .into_any()
}

/// Every group fills one field. What follows the dot only keeps sets of radio buttons apart.
fn findings(group: Group) -> AnyView {
    let (name, kind) =
        (format!("{}.{}", Field::Findings.code(), group.id), if group.single { "radio" } else { "checkbox" });
    let options = group
        .findings
        .into_iter()
        .map(|finding| (finding.id, finding.label))
        .chain(group.single.then(|| (String::new(), "未評価".into())));
    let options = options.map(|(value, label)| view! {
        <label class="choice"><input type=kind name=name.clone() value=value /><span>{label}</span></label>
    });
    view! { <div class="choices" role="group" aria-label=group.title>{options.collect_view()}</div> }
        .into_any()
}
