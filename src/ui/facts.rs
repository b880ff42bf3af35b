use leptos::prelude::*;

/// Labelled values. An empty value is shown as `empty`.
#[component]
pub fn Facts(
    facts: Vec<(&'static str, String)>, #[prop(default = "未入力")] empty: &'static str
) -> AnyView {
    let rows = facts.into_iter().map(|(label, value)| {
        let is_empty = value.is_empty();
        view! {
            <div>
                <dt>{label}</dt>
                <dd class:hint=is_empty>{if is_empty { empty.into() } else { value }}</dd>
            </div>
        }
    });
    view! { <dl class="facts">{rows.collect_view()}</dl> }.into_any()
}
