//! Time, by the device's clock and by the server's.

use crate::api::{ErrorCode, Result};
use domain::time::{SECOND, Timestamp};
use futures::future::{Either, select};
use leptos::prelude::*;
use std::cell::Cell;
use std::pin::pin;
use std::time::Duration;

/// How long to wait for a server function before saying that there is no answer.
const PATIENCE: i64 = 10 * SECOND;

thread_local! {
    static SERVER_AHEAD: Cell<i64> = const { Cell::new(0) };
}

/// For times that never leave this device.
pub fn device_now() -> Timestamp {
    Timestamp(js_sys::Date::now() as i64)
}

/// For ages of the server's timestamps. A ward PC's clock can be far out.
pub fn server_now() -> Timestamp {
    device_now() + SERVER_AHEAD.get()
}

pub fn agree_with_server(now: Timestamp) {
    SERVER_AHEAD.set(now - device_now());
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
