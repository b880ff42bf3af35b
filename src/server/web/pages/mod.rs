//! Pages rendered on the server with plain forms. None of this reaches the WASM.

pub mod account;
pub mod admin;
pub mod announcement;
pub mod board;
mod csv;
pub mod demo;
mod form;
pub mod front;
pub mod guides;
pub mod hospital_settings;
pub mod incident_record;
pub mod outcomes;
pub mod paired_devices;
mod parts;
pub mod password;
pub mod privacy;
mod qr;
pub mod reports;
pub mod request_log;
pub mod self_check;
pub mod transport_record;

pub use qr::QrCode;

use super::assets;
use crate::api::ApiError;
use crate::server::records::{App, Kind};
use crate::ui::problem::Problem;
use axum::response::Html;
use leptos::prelude::*;

pub type Page = Html<String>;

/// The HTML around every page, hydrated or not.
#[component]
pub fn Document(
    app: App,
    #[prop(into)] title: String,
    #[prop(optional)] head: Option<AnyView>,
    /// Only those, and inline, which saves a round trip before the first paint. Needs a nonce that the
    /// policy allows for styles.
    #[prop(optional)]
    has_crew_styles: bool,
    children: Children,
) -> impl IntoView {
    let is_demo = app.kind == Kind::Demo;
    view! {
        <!DOCTYPE html>
        // Translation and iOS's link detection both rewrite the DOM, which breaks hydration.
        <html lang="ja" translate="no">
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover" />
                <meta name="format-detection" content="telephone=no, date=no, address=no, email=no" />
                <meta name="color-scheme" content="light dark" />
                <title>{format!("{}{title} | Hanso", if is_demo { "【訓練】" } else { "" })}</title>
                <link rel="icon" href=assets::address("icon.svg") />
                // Before the styles, since a script after a stylesheet waits for it.
                {head}
                {assets::styles(has_crew_styles)}
                <script type="module" src=assets::address("announcement.js")></script>
            </head>
            <body>
                {is_demo.then(|| view! {
                    <aside class="drill" aria-label="訓練">
                        <strong>"訓練"</strong>
                        "実際の患者情報は入力しないでください"
                    </aside>
                })}
                {announcement::banner(&app)}
                {children()}
            </body>
        </html>
    }
}

pub fn render(app: &App, title: &str, body: impl IntoView + 'static) -> Page {
    let (app, title, body) = (app.clone(), title.to_owned(), body.into_any());
    Html(view! { <Document app title>{body}</Document> }.to_html())
}

/// A page of one column under its title.
pub fn narrow(app: &App, title: &'static str, body: impl IntoView + 'static) -> Page {
    render(app, title, view! { <main class="page narrow"><h1>{title}</h1>{body.into_any()}</main> })
}

pub fn problem(app: &App, error: &ApiError) -> Page {
    let body = view! {
        <Problem message=error.message.clone() />
        <a class="button" href="/">"最初の画面へ"</a>
    };
    narrow(app, "続けられません", body)
}

fn invitation_card(link: String) -> AnyView {
    view! {
        <QrCode text=link.clone() label="招待のQRコード" />
        <p class="link-to-copy"><a href=link.clone()>{link.clone()}</a></p>
    }
    .into_any()
}
