//! The hydrated programs and their routes. The document around them is in `server::web::pages`.

use crate::api::Result;
use crate::api::payloads::crew::Ambulance;
use crate::screens::crew::CrewScreen;
use crate::screens::dispatch::DispatchScreen;
use crate::screens::enrol::Enrol;
use crate::screens::hospital::HospitalScreen;
use crate::screens::incident::commander::Commander;
use crate::screens::scene::SceneScreen;
use crate::screens::sign_in::SignIn;
use leptos::prelude::*;
use leptos_router::components::{FlatRoutes, Route, Router};
use leptos_router::path;

/// The id of the element in which the crew's page holds its ambulance, as JSON.
pub const AMBULANCE: &str = "ambulance";

/// Has one address, `/c/<token>`, and all its data in the page. So it does without the weight of the
/// router and of `Suspense`.
pub fn crew(path: &str, ambulance: Result<Ambulance>) -> AnyView {
    view! { <CrewScreen token=path.trim_start_matches("/c/").to_owned() ambulance /> }.into_any()
}

/// At `/c/<token>/scene`.
pub fn scene(path: &str) -> AnyView {
    view! { <SceneScreen token=path.trim_start_matches("/c/").trim_end_matches("/scene").to_owned() /> }
        .into_any()
}

/// For everyone who signs in, and the commander at a scene.
pub fn staff() -> AnyView {
    view! {
        <Router>
            <FlatRoutes fallback=|| "ページが見つかりません。">
                <Route path=path!("/login") view=SignIn />
                <Route path=path!("/invite/:token") view=Enrol />
                // One route, so that the live stream stays open from page to page.
                <Route path=path!("/hospital/*page") view=HospitalScreen />
                <Route path=path!("/dispatch/*page") view=DispatchScreen />
                <Route path=path!("/commander/:token") view=Commander />
            </FlatRoutes>
        </Router>
    }
    .into_any()
}
