//! The event streams. Each subscribes first and takes its snapshot second, so nothing falls between.

use super::hub::{Signal, Subscription, Topic};
use crate::api::crew::CrewUpdate;
use crate::api::hospital::DeskUpdate;
use crate::api::{ErrorCode, Result};
use crate::server::App;
use crate::server::auth::{CaseCrew, Staff, Visitor};
use crate::server::cases::{self, Case};
use axum::extract::State;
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

/// One kind of listener.
trait Audience: Send + Sync + 'static {
    fn is_still_allowed(&self, app: &App) -> impl Future<Output = bool> + Send;
    fn case_changed(&self, app: &App, case: &Case) -> Option<Event>;
}

struct Hospital {
    visitor: Visitor,
    staff: Staff,
}

impl Audience for Hospital {
    async fn is_still_allowed(&self, app: &App) -> bool {
        Staff::of(app, &self.visitor).await.is_ok_and(|now| now.hospital() == self.staff.hospital())
    }

    fn case_changed(&self, app: &App, case: &Case) -> Option<Event> {
        update(&case.update_for(&self.staff, app.now()))
    }
}

pub async fn hospital_stream(State(app): State<App>, visitor: Visitor, staff: Staff) -> Result<Response> {
    let topics = vec![Topic::Hospital(staff.hospital()), Topic::User(staff.user().account().id)];
    let subscription = Subscription::new(&app, topics);
    let snapshot = update(&DeskUpdate::Snapshot(cases::open_desk(&app, &staff).await?));
    Ok(respond(app, Hospital { visitor, staff }, subscription, snapshot.into_iter().collect()))
}

struct Phone {
    secrets: Vec<String>,
    crews: Vec<CaseCrew>,
}

impl Audience for Phone {
    async fn is_still_allowed(&self, app: &App) -> bool {
        CaseCrew::from_secrets(app, &self.secrets).await.is_ok_and(|now| now.len() == self.crews.len())
    }

    fn case_changed(&self, _: &App, case: &Case) -> Option<Event> {
        let crew = self.crews.iter().find(|crew| crew.case() == case.number())?;
        update(&CrewUpdate::Case(Box::new(case.for_crew(crew).ok()?)))
    }
}

/// The bearer token is the secrets of the phone's cases, joined by commas.
pub async fn crew_stream(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    let secrets: Vec<String> = visitor.bearer.split(',').map(Into::into).collect();
    let crews = CaseCrew::from_secrets(&app, &secrets).await?;
    if crews.is_empty() {
        return Err(ErrorCode::Forbidden.into());
    }
    let topics = crews.iter().flat_map(|crew| [Topic::Case(crew.case()), Topic::Crew(crew.crew())]);
    let subscription = Subscription::new(&app, topics.collect());
    let snapshot = update(&cases::open_all_as_crew(&app, &crews).await?);
    Ok(respond(app, Phone { secrets, crews }, subscription, snapshot.into_iter().collect()))
}

fn update(data: &impl Serialize) -> Option<Event> {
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
}

impl<A: Audience> Open<A> {
    /// `None` ends the stream.
    async fn next(&mut self) -> Option<Event> {
        loop {
            let signal = tokio::select! {
                signal = self.subscription.signals.recv() => signal?,
                _ = self.ticks.tick() => {
                    self.pings += 1;
                    if !self.pings.is_multiple_of(PINGS_PER_RECHECK) {
                        return Some(ping(&self.app));
                    }
                    Signal::Recheck
                }
            };
            let event = match signal {
                Signal::Recheck => {
                    return self.audience.is_still_allowed(&self.app).await.then(|| ping(&self.app));
                }
                Signal::Notices(notices) => update(&DeskUpdate::Notices(notices.to_vec())),
                Signal::Case(case) => self.audience.case_changed(&self.app, &case),
            };
            if event.is_some() {
                return event;
            }
        }
    }
}

fn respond(app: App, audience: impl Audience, subscription: Subscription, mut first: Vec<Event>) -> Response {
    first.push(ping(&app));
    let mut ticks = tokio::time::interval_at(Instant::now() + PING_EVERY, PING_EVERY);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let open = Open { app, audience, subscription, ticks, pings: 0 };
    let rest = futures::stream::unfold(open, |mut open| async move { Some((open.next().await?, open)) });
    let events = futures::stream::iter(first).chain(rest).map(Ok::<_, Infallible>);
    ([("x-accel-buffering", "no")], Sse::new(events)).into_response()
}
