//! Follows an event stream for as long as a screen is open, and says truthfully whether it is live.

use super::clock::{self, agree_with_server, server_now};
use super::page::pause;
use super::stream;
use crate::api::Result;
use crate::api::payloads::json;
use domain::time::Timestamp;
use futures::future::{AbortHandle, Abortable, LocalBoxFuture};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::de::DeserializeOwned;

const FIRST_RETRY_MS: f64 = 500.0;
const LONGEST_RETRY_MS: f64 = 8000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Link {
    Connecting,
    Live,
    /// With the last time at which the screen was known to be right.
    Lost(Option<Timestamp>),
    /// The session or the secret no longer works.
    Refused,
}

pub struct Feed<U: 'static> {
    pub address: &'static str,
    pub bearer: String,
    pub link: RwSignal<Link>,
    pub on_update: Callback<U>,
    /// Fetches a snapshot without the stream, for a proxy that holds streams back.
    pub poll: Box<dyn Fn() -> LocalBoxFuture<'static, Result<U>>>,
}

/// Call from an effect. Stops when the effect is cleaned up.
pub fn follow<U: DeserializeOwned + 'static>(feed: Feed<U>) {
    let (handle, registration) = AbortHandle::new_pair();
    on_cleanup(move || handle.abort());
    spawn_local(async move { _ = Abortable::new(keep_connected(feed), registration).await });
}

async fn keep_connected<U: DeserializeOwned + 'static>(feed: Feed<U>) {
    let Feed { address, bearer, link, on_update, poll } = feed;
    let fresh_at = std::cell::Cell::new(None);
    let has_missed = std::cell::Cell::new(false);
    let set_link =
        move |state| _ = link.try_maybe_update(|link| (std::mem::replace(link, state) != state, ()));
    let on_event = |name: &str, data: &str| {
        if name == "update" {
            match json::read(data) {
                Ok(update) => _ = on_update.try_run(update),
                Err(_) if json::is_unknown_variant::<U>(data) => {}
                // A newer release changed something that this screen shows. The reload may be slow, or fail.
                Err(_) => {
                    set_link(Link::Lost(fresh_at.get()));
                    if !has_missed.replace(true) {
                        _ = window().location().reload();
                    }
                }
            }
        }
        if has_missed.get() {
            return;
        }
        if name == "ping" {
            agree_with_server(data.parse().map_or_else(|_| server_now(), Timestamp));
            set_link(Link::Live);
        }
        fresh_at.set(Some(server_now()));
    };

    let mut wait = FIRST_RETRY_MS;
    loop {
        // Each connection starts with a snapshot.
        has_missed.set(false);
        let status = stream::read(address, &bearer, &on_event).await.unwrap_or(0);
        let was_live = link.try_get_untracked() == Some(Link::Live);
        wait = if was_live { FIRST_RETRY_MS } else { LONGEST_RETRY_MS.min(wait * 2.0) };
        if matches!(status, 401 | 403) {
            set_link(Link::Refused);
        } else if link.try_get_untracked() != Some(Link::Refused) {
            set_link(Link::Lost(fresh_at.get()));
            if !was_live && let Ok(snapshot) = clock::in_time(poll()).await {
                on_update.try_run(snapshot);
                fresh_at.set(Some(server_now()));
                set_link(Link::Lost(fresh_at.get()));
            }
        }
        // Spread out, so that a restarted server is not met by every screen at once.
        pause(wait * (0.25 + 0.75 * js_sys::Math::random())).await;
    }
}
