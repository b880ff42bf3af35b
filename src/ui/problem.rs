use super::slim::Slim;
use leptos::prelude::*;

/// Something went wrong. Read out by screen readers as it appears.
#[component]
pub fn Problem(#[prop(into)] message: String) -> AnyView {
    view! { <p class="notice problem" role="alert">{message}</p> }.into_any()
}

/// Shows the problem while there is one.
#[component]
pub fn MaybeProblem(problem: RwSignal<Option<String>>) -> AnyView {
    (move || problem.get().map(|message| view! { <Problem message /> })).served()
}
