//! Choosing an incident's hospitals by area, tier or distance, and then one by one.

use crate::api::payloads::dispatch::Addressee;
use crate::browser::form;
use crate::ui::field::{Choices, Keyboard, TextField};
use domain::number;
use domain::place::Position;
use leptos::prelude::*;

const FORM: &str = "recipient-filter";

/// `38.24,140.36`, as a map gives it.
fn coordinates(text: &str) -> Option<Position> {
    let text = number::narrow(text);
    let (latitude, longitude) = text.split_once(',')?;
    Some(Position { latitude: latitude.parse().ok()?, longitude: longitude.parse().ok()? })
        .filter(|position| position.is_on_earth())
}

#[component]
pub fn Recipients(hospitals: StoredValue<Vec<Addressee>>, chosen: RwSignal<Vec<i64>>) -> AnyView {
    let distinct = |part: fn(&Addressee) -> &String| {
        let mut names: Vec<String> = Vec::new();
        hospitals
            .get_value()
            .iter()
            .map(part)
            .for_each(|name| names.extend((!names.contains(name)).then(|| name.clone())));
        names
    };
    let (areas, tiers) = (
        StoredValue::new(distinct(|hospital| &hospital.area)),
        StoredValue::new(distinct(|hospital| &hospital.tier)),
    );
    let (scene, problem) = (RwSignal::new(None::<Position>), RwSignal::new(None));
    let distance = move |hospital: &Addressee| Some(scene.get()?.kilometres_to(hospital.position?));
    let filter = move |_| {
        let fields = form::read_fields(FORM);
        let typed = |name| fields.get(name).map_or("", |text| text.trim());
        let is_ticked = |name, all: StoredValue<Vec<String>>, value: &String| {
            typed(name).split(',').any(|index| {
                index.parse().is_ok_and(|index: usize| all.read_value().get(index) == Some(value))
            })
        };
        let near =
            hospitals.get_value().into_iter().find(|hospital| hospital.id.to_string() == typed("near"));
        scene.set(coordinates(typed("scene")).or(near.and_then(|hospital| hospital.position)));
        let within = number::whole(typed("within")).filter(|_| scene.read().is_some());
        problem.set(
            (within.is_none() && !typed("within").is_empty())
                .then(|| "数字と、現場の位置か最寄りの病院を指定してください".to_owned()),
        );
        // A hospital with no position stays in, since leaving one out is the worse mistake.
        let fits = |hospital: &&Addressee| {
            is_ticked("areas", areas, &hospital.area)
                && is_ticked("tiers", tiers, &hospital.tier)
                && within.zip(distance(hospital)).is_none_or(|(within, away)| away <= f64::from(within))
        };
        chosen.set(hospitals.get_value().iter().filter(fits).map(|hospital| hospital.id).collect());
    };
    let group = |name, label, names: StoredValue<Vec<String>>| {
        let options: Vec<(String, String)> = names
            .get_value()
            .into_iter()
            .enumerate()
            .map(|(index, name)| (index.to_string(), name))
            .collect();
        let ticked = options.iter().map(|(index, _)| index.clone()).collect();
        view! { <Choices name label error=Signal::default() options ticked many=true /> }
    };
    let placed = hospitals.get_value().into_iter().filter(|hospital| hospital.position.is_some());
    let one = move |hospital: Addressee| {
        let id = hospital.id;
        let toggle = move |event| {
            chosen.write().retain(|other| *other != id);
            chosen.write().extend(event_target_checked(&event).then_some(id));
        };
        let label = move || {
            format!(
                "{}（{}{}）",
                hospital.name,
                hospital.tier,
                distance(&hospital).map(|km| format!("、{}km", km.round() as u32)).unwrap_or_default()
            )
        };
        view! {
            <label class="checkbox">
                <input type="checkbox" prop:checked=move || chosen.read().contains(&id) on:change=toggle />
                {label}
            </label>
        }
    };
    view! {
        <section class="card">
            <h2>{move || format!("配信先 {}施設", chosen.read().len())}</h2>
            <form id=FORM class="stack" method="post" autocomplete="off" on:input=filter>
                {group("areas", "二次医療圏", areas)}
                {group("tiers", "救急医療体制", tiers)}
                <label class="field">
                    "現場に最も近い病院"
                    <select name="near">
                        <option value="">"指定しない"</option>
                        {placed
                            .map(|hospital| view! { <option value=hospital.id>{hospital.name}</option> })
                            .collect_view()}
                    </select>
                </label>
                <div class="pairs">
                    <TextField
                        name="scene"
                        label="現場の位置"
                        error=Signal::default()
                        keyboard=Keyboard::Text
                        hint="緯度,経度".into()
                    />
                    <TextField
                        name="within"
                        label="距離"
                        error=problem.into()
                        keyboard=Keyboard::Digits
                        hint="km以内".into()
                    />
                </div>
            </form>
            <div role="group" aria-label="配信先の病院">
                {hospitals.get_value().into_iter().map(one).collect_view()}
            </div>
        </section>
    }
    .into_any()
}
