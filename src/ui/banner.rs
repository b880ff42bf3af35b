use super::button::Button;
use leptos::prelude::*;

/// Asks for attention. Put it in a `.banners`, which floats, so that nothing under a finger moves.
#[component]
pub fn Banner(
    text: String,
    /// What waits behind it.
    #[prop(optional)]
    others: Vec<String>,
    action: &'static str,
    #[prop(into)] on_press: Callback<()>,
    #[prop(optional)] is_alarm: bool,
    #[prop(optional)] children: Option<Children>,
) -> AnyView {
    let others = (!others.is_empty()).then(|| {
        view! { <ul>{others.into_iter().map(|other| view! { <li>{other}</li> }).collect_view()}</ul> }
    });
    view! {
        <div class="banner" class:alarm=is_alarm role="alert">
            <p>{text}</p>
            {others}
            {children.map(|children| children())}
            <Button label=action on_press />
        </div>
    }
    .into_any()
}
