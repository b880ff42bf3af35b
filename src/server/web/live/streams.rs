//! An event stream. Its handler subscribes first and takes its snapshot second, so nothing falls between.

use super::subscriptions::{Signal, Subscription};
use crate::api::{ErrorCode, Result};
use crate::server::platform::{deadline, token};
use crate::server::records::App;
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use futures::StreamExt;
use serde::Serialize;
use std::convert::Infallible;
use std::time::Duration;
use tokio::time::{Instant, Interval, MissedTickBehavior};

/// Screens treat two missed pings as a dead stream.
const PING_EVERY: Duration = Duration::from_secs(10);
/// The credential is checked again this often, even if no change announces it.
const PINGS_PER_RECHECK: u32 = 30;

pub trait Audience: Send + Sync + 'static {
    fn is_still_allowed(&self, app: &App) -> impl Future<Output = bool> + Send;

    /// An error ends the stream, so that the screen takes a new snapshot.
    fn hear(&mut self, app: &App, signal: Signal) -> impl Future<Output = Result<Option<Event>>> + Send;

    /// What can change with no write to announce it. Heard again before each ping.
    fn may_have_drifted(&self, _pings: u32) -> Vec<Signal> {
        Vec::new()
    }
}

pub fn update(data: &impl Serialize) -> Option<Event> {
    Event::default().event("update").json_data(data).ok()
}

/// A named event with data, because a page cannot see SSE comments. It also carries the time.
fn ping(app: &App) -> Event {
    Event::default().event("ping").data(app.now().0.to_string())
}

struct Open<A> {
    app: App,
    audience: A,
    subscription: Subscription,
    ticks: Interval,
    pings: u32,
    unchecked_pings: u32,
}

impl<A: Audience> Open<A> {
    /// `None` ends the stream.
    async fn next(&mut self) -> Option<Vec<Event>> {
        let signal = tokio::select! {
            signal = self.subscription.signals.recv() => Some(signal?),
            _ = self.ticks.tick() => None,
        };
        // Boxed, so that an idle stream does not carry the space that its queries need.
        Box::pin(async move {
            match signal {
                Some(signal) => self.hear(vec![signal]).await,
                None => self.tick().await,
            }
        })
        .await
    }

    async fn tick(&mut self) -> Option<Vec<Event>> {
        self.pings += 1;
        self.unchecked_pings += 1;
        // Waiting for a turn would leave news unread, so with none free these wait for a later tick.
        let app = self.app.clone();
        let live = self.subscription.live.clone();
        let turn = live.turn_if_free();
        let mut signals =
            if turn.is_some() { self.audience.may_have_drifted(self.pings) } else { Vec::new() };
        if self.unchecked_pings >= PINGS_PER_RECHECK * if turn.is_some() { 1 } else { 2 } {
            self.unchecked_pings = 0;
            signals.insert(0, Signal::Recheck);
        }
        let mut events = self.hear(signals).await?;
        events.push(ping(&app));
        Some(events)
    }

    async fn hear(&mut self, signals: Vec<Signal>) -> Option<Vec<Event>> {
        let mut events = Vec::new();
        let heard = deadline::within(20, async {
            for signal in signals {
                match signal {
                    Signal::Recheck if self.audience.is_still_allowed(&self.app).await => {}
                    Signal::Recheck => return Err(ErrorCode::Forbidden.into()),
                    news => events.extend(self.audience.hear(&self.app, news).await?),
                }
            }
            Ok(())
        });
        heard.await.ok().map(|()| events)
    }
}

pub fn respond(
    app: App,
    audience: impl Audience,
    subscription: Subscription,
    snapshot: Option<Event>,
) -> Response {
    let first = snapshot.into_iter().chain([ping(&app)]);
    // Screens that reconnect together must not all be pinged and checked together ever after.
    let [phase, count] = token::random_bytes();
    let first_ping = Instant::now() + PING_EVERY.mul_f32((f32::from(phase) + 1.0) / 256.0);
    let mut ticks = tokio::time::interval_at(first_ping, PING_EVERY);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let pings = u32::from(count) % PINGS_PER_RECHECK;
    let open = Open { app, audience, subscription, ticks, pings, unchecked_pings: pings };
    let rest = futures::stream::unfold(open, |mut open| async move { Some((open.next().await?, open)) });
    let events =
        futures::stream::iter(first).chain(rest.flat_map(futures::stream::iter)).map(Ok::<_, Infallible>);
    ([("x-accel-buffering", "no")], Sse::new(events)).into_response()
}
