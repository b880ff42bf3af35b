//! The button that starts and stops the living region.

use crate::api::Result;
use crate::server::care::living;
use crate::server::records::App;
use axum::Form;
use axum::extract::State;
use axum::response::Redirect;
use domain::time::MINUTE;
use leptos::prelude::*;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Switch {
    #[serde(default)]
    run: String,
}

pub async fn switch(State(app): State<App>, Form(switch): Form<Switch>) -> Result<Redirect> {
    if switch.run == "on" {
        living::start(&app).await?;
    } else {
        living::stop(&app).await;
    }
    Ok(Redirect::to("/"))
}

pub(super) fn button(ends_at: Option<domain::time::Timestamp>) -> AnyView {
    let (run, label, hint) = match ends_at {
        Some(at) => ("off", "地域を止める", format!("架空の救急隊と病院が活動中です（{} まで）", at.clock())),
        None => (
            "on",
            "地域を動かす",
            format!(
                "架空の隊と病院が{}分間活動します（最大{}件）",
                living::LASTS / MINUTE,
                living::MOST_PATIENTS
            ),
        ),
    };
    view! {
        <form class="demo-living" method="post" action="/demo/living">
            <input type="hidden" name="run" value=run />
            <button class="button primary" type="submit">{label}</button>
            <p class="hint">{hint}</p>
        </form>
    }
    .into_any()
}
