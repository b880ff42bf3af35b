//! The protocol's findings, and the crew's own word on urgency and category. All optional.

use super::Vehicle;
use super::fields::{Choose, Errors};
use super::suggestion::Suggestion;
use super::suggestion::fold_id;
use crate::ui::fold::Fold;
use domain::code::Code;
use domain::patient::form::Field;
use domain::rules::urgency::{Group, Stage};
use leptos::prelude::*;

#[component]
pub fn UrgencyFields(vehicle: Vehicle, errors: Errors, suggestion: Suggestion) -> AnyView {
    let ambulance = vehicle.ambulance.get_value();
    let groups = ambulance.protocol.protocol.groups.into_iter().enumerate();
    let groups = groups.filter(|(_, group)| !group.unlisted).map(move |(index, group)| {
        let is_relevant =
            move || suggestion.0.with(|so_far| so_far.as_ref().is_some_and(|judged| judged.relevant[index]));
        let id = fold_id(&group.id);
        view! {
            <details id=id class="findings" class:relevant=is_relevant>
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
        let suggested = suggestion.0.get()?.triage.suggested;
        let category = (!suggested.categories.is_empty())
            .then(|| format!("傷病分類の候補：{}", suggested.categories.join("、")));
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
