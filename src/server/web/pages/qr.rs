use crate::server::platform::qr;
use leptos::prelude::*;

#[component]
pub fn QrCode(text: String, #[prop(into)] label: String) -> impl IntoView {
    view! { <div class="qr" role="img" aria-label=label inner_html=qr::svg(&text)></div> }
}
