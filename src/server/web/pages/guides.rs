//! One-page guides to print and keep in the ambulance and by the hospital's telephone.

use super::parts::print_button;
use super::{Page, render};
use crate::server::records::App;
use axum::extract::State;
use leptos::prelude::*;

pub async fn crew(State(app): State<App>) -> Page {
    guide(&app, "救急隊向け 使い方", include_str!("guide-crew.txt"))
}

pub async fn hospital(State(app): State<App>) -> Page {
    guide(&app, "医療機関向け 使い方", include_str!("guide-hospital.txt"))
}

/// Each block of the text is a heading and then one point to a line.
fn guide(app: &App, title: &'static str, text: &'static str) -> Page {
    let sections = text.split("\n\n").filter_map(|block| block.split_once('\n')).map(|(heading, points)| {
        let points = points.lines().map(|point| view! { <li>{point}</li> });
        view! { <section><h2>{heading}</h2><ul>{points.collect_view()}</ul></section> }
    });
    let body = view! {
        <main class="page medium guide">
            <h1>"Hanso　" {title}</h1>
            {sections.collect_view()}
            <p class="hint">{app.settings.origin()}</p>
            {print_button()}
        </main>
    };
    render(app, title, body)
}
