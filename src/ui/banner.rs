use super::button::Button;
use leptos::prelude::*;

/// Asks for attention. Put it in a `.banners`, which floats, so that nothing under a finger moves.
#[component]
pub fn Banner(
    text: String,
    action: &'static str,
    #[prop(into)] on_press: Callback<()>,
    #[prop(optional)] is_alarm: bool,
    #[prop(optional)] children: Option<Children>,
) -> AnyView {
    view! {
        <div class="banner" class:alarm=is_alarm role="alert">
            <p>{text}</p>
            {children.map(|children| children())}
            <Button label=action on_press />
        </div>
    }
    .into_any()
}
