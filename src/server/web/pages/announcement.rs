//! The announcement, as every page shows it.

use crate::server::care::announcement::{self, Announcement};
use crate::server::records::App;
use axum::Json;
use axum::extract::State;
use leptos::prelude::*;

/// Outside the hydrated part of the page. `announcement.js` keeps it current.
pub fn banner(app: &App) -> AnyView {
    let current = announcement::current(app);
    view! {
        <aside
            id="announcement"
            class="announcement screen-only"
            aria-label="システムからのお知らせ"
            aria-live="polite"
            hidden=current.is_none()
            data-ends-at=current.as_ref().map(|current| current.ends_at.0)
        >
            <strong>"システムからのお知らせ"</strong>
            <span>{current.as_ref().map(|current| current.text.clone())}</span>
        </aside>
    }
    .into_any()
}

pub async fn current(State(app): State<App>) -> Json<Option<Announcement>> {
    Json(announcement::current(&app))
}
