use leptos::prelude::*;
use qrcode::render::svg;

#[component]
pub fn QrCode(text: String, #[prop(into)] label: String) -> impl IntoView {
    let code = qrcode::QrCode::new(text).map(|code| code.render::<svg::Color>().build()).unwrap_or_default();
    // Without the XML declaration. The markup holds only squares, none of the text.
    let markup = code.find("<svg").map(|start| code[start..].to_owned());
    view! { <div class="qr" role="img" aria-label=label inner_html=markup></div> }
}
