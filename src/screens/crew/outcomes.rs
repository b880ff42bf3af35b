//! What became of this crew's patients. Only a paired phone can read it.

use super::Vehicle;
use super::pairing::storage_key;
use crate::api::crew;
use crate::browser::clock;
use crate::browser::storage::Store;
use crate::ui::button::Button;
use crate::ui::fold::Fold;
use crate::ui::slim::Slim;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[component]
pub fn Outcomes(vehicle: Vehicle) -> AnyView {
    let (outcomes, news) = (RwSignal::new(Vec::new()), RwSignal::new(String::new()));
    let load = move || {
        let secret = Store::Device.get(&storage_key(vehicle)).unwrap_or_default();
        spawn_local(async move {
            let found = clock::in_time(crew::list_outcomes(vehicle.token.get_value(), secret)).await;
            news.try_set(match &found {
                Ok(found) if found.is_empty() => "病院が記録した転帰は、まだありません。".into(),
                Ok(_) => String::new(),
                Err(error) => error.message.clone(),
            });
            outcomes.try_set(found.unwrap_or_default());
        });
    };
    let row = |(case, outcome): (String, String)| {
        view! {
            <li><div><p class="hint">{case}</p><p>{outcome}</p></div></li>
        }
    };
    view! {
        <Fold title="搬送した患者の転帰">
            <Button label="転帰を表示" on_press=load />
            <p role="status">{news}</p>
            <ul class="rows">{move || outcomes.get().into_iter().map(row).collect_view()}</ul>
        </Fold>
    }
    .served()
}
