use crate::api::payloads::hospital::Unreadable;
use crate::ui::problem::Problem;
use leptos::prelude::*;

/// Names the patients that a list has had to leave out.
#[component]
pub fn UnreadableCases(cases: RwSignal<Vec<Unreadable>>) -> AnyView {
    let notice = move || {
        let named: Vec<_> =
            cases.read().iter().map(|case| format!("{}（{}）", case.number, case.crew)).collect();
        let message = format!(
            "{}は、記録が壊れているため表示できません。救急隊に電話し、管理者に知らせてください。",
            named.join("、")
        );
        (!named.is_empty()).then(|| view! { <Problem message /> })
    };
    notice.into_any()
}

/// `advice` says what this screen's user should do about it.
#[component]
pub fn UnreadableIncident(exists: RwSignal<bool>, advice: &'static str) -> AnyView {
    let message = move || format!("記録が壊れているため、表示できない多数傷病者事案があります。{advice}");
    (move || exists.get().then(|| view! { <Problem message=message() /> })).into_any()
}
