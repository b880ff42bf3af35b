//! The crew's own word on urgency and category. Both are optional.

use super::Vehicle;
use super::fields::Errors;
use crate::ui::field::Choices;
use crate::ui::fold::Fold;
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::patient::form::Field;
use domain::rules::urgency::Stage;
use leptos::prelude::*;

#[component]
pub fn UrgencyFields(vehicle: Vehicle, errors: Errors) -> AnyView {
    let (edition, categories) =
        vehicle.ambulance.with_value(|ambulance| (ambulance.protocol.id, ambulance.categories.clone()));
    let levels = Stage::Field.levels().iter().map(|level| (level.code().into(), level.label().into()));
    let options: Vec<(String, String)> = levels.chain([(String::new(), "目安に従う".into())]).collect();
    let has_standard = !categories.is_empty();
    let categories =
        categories.into_iter().map(|name| view! { <option value=name.clone()>{name.clone()}</option> });
    let (urgency, category) = (Field::Urgency, Field::Category);
    view! {
        <input type="hidden" name=Field::Protocol.code() value=edition />
        <Fold title="緊急度・分類">
            <Choices name=urgency.code() label=urgency.label() error=errors.of(urgency) options ticked=Vec::new() many=false />
            <div class="field" hidden=!has_standard>
                <label for=category.code()>{category.label()}</label>
                <select id=category.code() name=category.code()>
                    <option value="">"所見から自動で選ぶ"</option>
                    {categories.collect_view()}
                </select>
            </div>
        </Fold>
    }
    .served()
}
