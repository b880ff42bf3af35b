//! Time, by the device's clock and by the server's. The server's is the reference: a device's clock
//! can be far out, and can jump. A stored record keeps `device_now()` and `offset()` side by side.

use super::js;
use super::storage::Store;
use crate::api::{ErrorCode, Result};
use domain::time::{MINUTE, SECOND, Timestamp};
use futures::future::{Either, select};
use leptos::prelude::*;
use std::cell::Cell;
use std::pin::pin;
use std::time::Duration;
use web_sys::{RequestCache, RequestInit, Response};

/// How long to wait for a server function before saying that there is no answer.
const PATIENCE: i64 = 10 * SECOND;
/// A smaller difference may be only the network's delay, or the Date header's whole seconds.
const NOISE: i64 = 5 * SECOND;
const WORTH_SAYING: i64 = 2 * MINUTE;
/// The offset, and the server's time when it was heard.
const LAST_HEARD: &str = "hanso.clock";
/// The server's time when it put a guess right. Zero while the guess stands.
const GUESSED_UNTIL: &str = "hanso.clock-guessed-until";

thread_local! {
    static SERVER_AHEAD: Cell<Option<i64>> = const { Cell::new(None) };
    /// By the device's clock. None until the server has answered this page, and again after a jump.
    static HEARD_AT: Cell<Option<Timestamp>> = const { Cell::new(None) };
    /// The device's clock less the page's steady timer, which is constant until the clock jumps.
    static PAGE_START: Cell<Option<i64>> = const { Cell::new(None) };
}

/// For times that never leave this device.
pub fn device_now() -> Timestamp {
    Timestamp(js_sys::Date::now() as i64)
}

/// For ages of the server's timestamps. A ward PC's clock can be far out.
pub fn server_now() -> Timestamp {
    device_now() + offset().unwrap_or(0)
}

/// How far the server's clock is ahead of the device's, if it has ever been heard.
pub fn offset() -> Option<i64> {
    let steady = js::call(&js::get(&window(), "performance"), "now", 0).ok().and_then(|now| now.as_f64());
    let start = device_now().0 - steady.unwrap_or(0.0) as i64;
    match PAGE_START.replace(Some(start)).map(|before| start - before) {
        None => recall(),
        Some(jump) if jump.abs() >= NOISE => {
            HEARD_AT.set(None);
            // The steady timer may stop during sleep, so only a jump back is certainly the clock's.
            if jump < 0 {
                SERVER_AHEAD.set(Some(SERVER_AHEAD.get().unwrap_or(0) - jump));
            }
        }
        Some(_) => {}
    }
    SERVER_AHEAD.get()
}

/// Takes up what an earlier page heard. It cannot now be earlier than it was then.
fn recall() {
    let Some((ahead, heard_at)) = Store::Device.get::<(i64, i64)>(LAST_HEARD) else { return };
    let least = heard_at - device_now().0;
    let has_gone_back = least - ahead >= NOISE;
    if has_gone_back {
        Store::Device.set(GUESSED_UNTIL, &0_i64);
    }
    SERVER_AHEAD.set(Some(if has_gone_back { least } else { ahead }));
}

pub fn agree_with_server(now: Timestamp) {
    // A jump that came before this must not be counted after it.
    offset();
    let ahead = now - device_now();
    SERVER_AHEAD.set(Some(ahead));
    HEARD_AT.set(Some(device_now()));
    Store::Device.set(LAST_HEARD, &(ahead, now.0));
    if Store::Device.get::<i64>(GUESSED_UNTIL) == Some(0) {
        Store::Device.set(GUESSED_UNTIL, &now.0);
    }
}

/// Whether the user should be told that the device's clock is wrong.
pub fn is_off() -> bool {
    offset().is_some_and(|ahead| ahead.abs() >= WORTH_SAYING)
}

/// Asks the server for the time, unless it was heard in the last `fresh_for` and the clock has not
/// jumped since. False when no answer came.
pub async fn check(fresh_for: i64) -> bool {
    offset();
    if HEARD_AT.get().is_some_and(|at| (0..fresh_for).contains(&(device_now() - at))) {
        return true;
    }
    // Never from a page, which the service worker may have kept for days.
    let request = RequestInit::new();
    request.set_cache(RequestCache::NoStore);
    let asking = js::awaited::<Response>(window().fetch_with_str_and_init("/healthz", &request));
    let Either::Left((Ok(response), _)) = select(pin!(asking), pin!(sleep(PATIENCE))).await else {
        return false;
    };
    let date = js_sys::Date::parse(&response.headers().get("date").ok().flatten().unwrap_or_default());
    if date.is_finite() {
        // The header is rounded down to a second.
        agree_with_server(Timestamp(date as i64 + SECOND / 2));
    }
    true
}

/// The best that is known of a record's age, from the device's time and the offset when it was made.
pub fn age(made_at: Timestamp, offset_then: Option<i64>) -> i64 {
    let by_device = device_now() - made_at;
    let correction = offset().unwrap_or(0) - offset_then.unwrap_or(0);
    let by_server = by_device + correction;
    let is_device_better = correction.abs() < NOISE
        || by_server <= -NOISE
        // With no offset either could be right, and the younger destroys nothing.
        || (offset_then.is_none() && (0..by_server).contains(&by_device));
    if is_device_better { by_device.max(0) } else { by_server.max(0) }
}

/// The age to send as `queued_ms`. None when it needs checking and the server cannot be reached.
pub async fn checked_age(made_at: Timestamp, offset_then: Option<i64>) -> Option<i64> {
    let is_new = (0..MINUTE).contains(&(device_now() - made_at)) && age(made_at, offset_then) < MINUTE;
    (is_new || check(MINUTE).await).then(|| age(made_at, offset_then))
}

/// Whether a record may be deleted: only once the server's time confirms that it is this old.
/// It asks the server only about a record that looks old, and says no when there is no signal.
pub async fn has_expired(made_at: Timestamp, offset_then: Option<i64>, kept_for: i64) -> bool {
    age(made_at, offset_then) >= kept_for
        && check(NOISE).await
        && HEARD_AT.get().is_some()
        && age(made_at, offset_then) >= kept_for
        // A record made during a guess may be younger than it says.
        && Store::Device.get::<i64>(GUESSED_UNTIL).is_none_or(|until| server_now().0 - until >= kept_for)
}

/// Starts at `first`, so that server and browser render alike, then follows `clock` each second.
pub fn ticking(first: Timestamp, clock: fn() -> Timestamp) -> ReadSignal<Timestamp> {
    let (now, set_now) = signal(first);
    Effect::new(move || {
        let tick = move || _ = set_now.try_set(clock());
        tick();
        if let Ok(timer) = set_interval_with_handle(tick, Duration::from_secs(1)) {
            on_cleanup(move || timer.clear());
        }
    });
    now
}

async fn sleep(duration: i64) {
    gloo_timers::future::TimeoutFuture::new(duration as u32).await;
}

/// On a weak signal a request can hang for minutes without failing.
pub async fn in_time<T>(request: impl Future<Output = Result<T>>) -> Result<T> {
    within(PATIENCE, request).await
}

/// Tries a second time if no answer came. The request must carry a command id.
pub async fn retrying<T, F: Future<Output = Result<T>>>(request: impl Fn() -> F) -> Result<T> {
    match in_time(request()).await {
        Err(error) if error.code == ErrorCode::Offline => in_time(request()).await,
        answer => answer,
    }
}

pub async fn within<T>(patience: i64, request: impl Future<Output = Result<T>>) -> Result<T> {
    match select(pin!(request), pin!(sleep(patience))).await {
        Either::Left((answer, _)) => answer,
        Either::Right(_) => Err(ErrorCode::Offline.into()),
    }
}
