//! The two hydrated programs and their routes. The document around them is in `server::pages`.

use crate::pages::{crew::CrewScreen, enrol::Enrol, hospital::HospitalScreen, sign_in::SignIn};
use leptos::prelude::*;
use leptos_router::components::{FlatRoutes, Route, Router};
use leptos_router::path;

/// Has one address, `/c/<token>`, and so does without the router's weight.
pub fn crew(path: &str) -> AnyView {
    view! { <CrewScreen token=path.trim_start_matches("/c/").to_owned() /> }.into_any()
}

/// For everyone who signs in.
pub fn staff() -> AnyView {
    view! {
        <Router>
            <FlatRoutes fallback=|| "ページが見つかりません。">
                <Route path=path!("/login") view=SignIn />
                <Route path=path!("/invite/:token") view=Enrol />
                // One route, so that the live stream stays open from page to page.
                <Route path=path!("/hospital/*page") view=HospitalScreen />
            </FlatRoutes>
        </Router>
    }
    .into_any()
}
