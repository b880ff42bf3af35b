//! Hanso gets an ambulance's patient accepted by the right hospital quickly.
//!
//! The crate is compiled twice: as the server (`ssr`) and as the browser half (`hydrate`).
//! Who may import whom:
//!
//! ```text
//! app     -> pages
//! pages   -> ui, browser, api, domain
//! browser -> domain, api's error type
//! ui      -> browser, domain's time
//! api     -> domain, and server inside a server function's body
//! server  -> domain, api's payloads, app, pages, ui
//! ```

#![recursion_limit = "256"]
// The browser half compiles all of `domain` but needs only part of it.
#![cfg_attr(not(feature = "ssr"), allow(dead_code))]

mod api;
mod app;
mod browser;
mod domain;
mod pages;
#[cfg(feature = "ssr")]
mod server;
mod ui;

#[cfg(feature = "ssr")]
pub use server::cli::run;

#[cfg(feature = "hydrate")]
pub fn hydrate_crew() {
    browser::start::hydrate(|| app::crew(&browser::page::path()));
}

#[cfg(feature = "hydrate")]
pub fn hydrate_scene() {
    browser::start::hydrate(|| app::scene(&browser::page::path()));
}

#[cfg(feature = "hydrate")]
pub fn hydrate_staff() {
    browser::start::hydrate(app::staff);
}
