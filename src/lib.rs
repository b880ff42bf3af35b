//! Hanso gets an ambulance's patient accepted by the right hospital quickly.
//!
//! The crate is compiled twice: as the server (`ssr`) and as the browser half (`hydrate`).
//! `docs/architecture.md` says who may import whom.

#![recursion_limit = "256"]
// The browser half compiles all of `api` but needs only part of it.
#![cfg_attr(not(feature = "ssr"), allow(dead_code))]

mod api;
mod app;
mod browser;
mod screens;
#[cfg(feature = "ssr")]
mod server;
mod ui;

#[cfg(feature = "ssr")]
pub use server::ops::cli::run;

#[cfg(feature = "hydrate")]
pub fn hydrate_crew() {
    browser::start::hydrate(|| {
        let ambulance = browser::start::data_in_page(app::AMBULANCE);
        app::crew(
            &browser::page::path(),
            ambulance.unwrap_or_else(|| Err(api::ErrorCode::Unavailable.into())),
        )
    });
}

#[cfg(feature = "hydrate")]
pub fn hydrate_scene() {
    browser::start::hydrate(|| app::scene(&browser::page::path()));
}

#[cfg(feature = "hydrate")]
pub fn hydrate_staff() {
    browser::start::hydrate(app::staff);
}
