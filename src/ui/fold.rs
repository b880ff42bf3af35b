use leptos::prelude::*;

/// A card that is folded away until wanted. It works before hydration.
#[component]
pub fn Fold(#[prop(into)] title: String, children: Children) -> AnyView {
    view! {
        <details class="card">
            <summary>{title}</summary>
            <div class="stack">{children()}</div>
        </details>
    }
    .into_any()
}
