//! Tells the destination where the ambulance is. A position that cannot be sent is dropped, not queued.

use crate::api::crew;
use crate::browser::{clock, page, position};
use futures::future::{AbortHandle, Abortable};
use leptos::prelude::*;
use leptos::task::spawn_local;

const EVERY_MS: f64 = 10_000.0;
/// The first position can reach the server before 現場出発 does.
const RETRY_MS: f64 = 5000.0;

/// Shares while `is_on_the_way`, and says whether positions are getting through.
pub fn share_position(secret: String, is_on_the_way: Signal<bool>) -> ReadSignal<bool> {
    let (is_sharing, set_sharing) = signal(false);
    Effect::new(move || {
        set_sharing.set(false);
        if is_on_the_way.get() {
            let (handle, registration) = AbortHandle::new_pair();
            on_cleanup(move || handle.abort());
            let sharing = Abortable::new(keep_sharing(secret.clone(), set_sharing), registration);
            spawn_local(async move { _ = sharing.await });
        }
    });
    is_sharing
}

async fn keep_sharing(secret: String, set_sharing: WriteSignal<bool>) {
    loop {
        let is_shared = match position::locate_afresh().await {
            Some(found) => {
                let report = crew::report_position(secret.clone(), found.position, found.fix());
                clock::in_time(report).await.unwrap_or(false)
            }
            None => false,
        };
        _ = set_sharing.try_set(is_shared);
        page::pause(if is_shared { EVERY_MS } else { RETRY_MS }).await;
    }
}
