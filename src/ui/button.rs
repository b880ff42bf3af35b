use crate::browser::taps;
use leptos::prelude::*;

#[component]
pub fn Button(
    #[prop(into)] label: String,
    #[prop(into)] on_press: Callback<()>,
    #[prop(optional)] primary: bool,
) -> AnyView {
    Effect::new(taps::guard);
    view! {
        <button type="button" class="button" class:primary=primary on:click=move |_| on_press.run(())>
            {label}
        </button>
    }
    .into_any()
}
