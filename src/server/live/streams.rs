//! The event streams. Each subscribes first and takes its snapshot second, so nothing falls between.

use super::hub::{Signal, Subscription, Topic};
use crate::api::crew::{Board, CrewUpdate};
use crate::api::hospital::DeskUpdate;
use crate::api::{ErrorCode, Result};
use crate::domain::case_number::CaseNumber;
use crate::server::App;
use crate::server::auth::{CaseCrew, Staff, Visitor};
use crate::server::cases::{self, Case};
use axum::extract::State;
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use futures::StreamExt;
use serde::Serialize;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{Instant, Interval, MissedTickBehavior};

/// Screens treat two missed pings as a dead stream.
const PING_EVERY: Duration = Duration::from_secs(10);
/// The credential is checked again this often, even if no change announces it.
const PINGS_PER_RECHECK: u32 = 30;

/// One kind of listener.
trait Audience: Send + Sync + 'static {
    fn is_still_allowed(&self, app: &App) -> impl Future<Output = bool> + Send;
    fn case_changed(
        &mut self,
        app: &App,
        case: Arc<Case>,
    ) -> impl Future<Output = Result<Option<Event>>> + Send;

    /// What has changed with no write to announce it. Asked before each ping.
    fn drifted(&mut self, _: &App) -> impl Future<Output = Result<Vec<Event>>> + Send {
        async { Ok(Vec::new()) }
    }
}

struct Hospital {
    visitor: Visitor,
    staff: Staff,
}

impl Audience for Hospital {
    async fn is_still_allowed(&self, app: &App) -> bool {
        Staff::of(app, &self.visitor).await.is_ok_and(|now| now.hospital() == self.staff.hospital())
    }

    async fn case_changed(&mut self, app: &App, case: Arc<Case>) -> Result<Option<Event>> {
        Ok(update(&case.update_for(&self.staff, app.now())))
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
    sent: HashMap<CaseNumber, (Arc<Case>, Board)>,
}

impl Audience for Phone {
    async fn is_still_allowed(&self, app: &App) -> bool {
        CaseCrew::from_secrets(app, &self.secrets).await.is_ok_and(|now| now.len() == self.crews.len())
    }

    async fn case_changed(&mut self, app: &App, case: Arc<Case>) -> Result<Option<Event>> {
        let crew = self.crews.iter().find(|crew| crew.case() == case.number()).ok_or(ErrorCode::Forbidden)?;
        let view = case.for_crew(app, crew).await?;
        let earlier = self.sent.insert(case.number(), (case, view.board.clone()));
        Ok(if earlier.is_some_and(|(_, board)| board == view.board) {
            None
        } else {
            update(&CrewUpdate::Case(Box::new(view)))
        })
    }

    /// Shifts change, pauses begin and end, and hospitals' screens come and go.
    async fn drifted(&mut self, app: &App) -> Result<Vec<Event>> {
        let open = self.sent.values().filter(|(_, board)| board.state.ending.is_none());
        let (cases, mut events): (Vec<Arc<Case>>, _) =
            (open.map(|(case, _)| case.clone()).collect(), Vec::new());
        for case in cases {
            events.extend(self.case_changed(app, case).await?);
        }
        Ok(events)
    }
}

/// The bearer token is the secrets of the phone's cases, joined by commas.
pub async fn crew_stream(State(app): State<App>, visitor: Visitor) -> Result<Response> {
    let secrets: Vec<String> = visitor.bearer.split(',').map(Into::into).collect();
    let crews = CaseCrew::from_secrets(&app, &secrets).await?;
    if crews.is_empty() {
        return Err(ErrorCode::Forbidden.into());
    }
    let topics = crews.iter().flat_map(|crew| [Topic::Case(crew.case()), Topic::Crew(crew.crew().id())]);
    let subscription = Subscription::new(&app, topics.collect());
    let (mut sent, mut views) = (HashMap::new(), Vec::new());
    for crew in &crews {
        let case = Arc::new(cases::load_as_crew(&app, crew).await?);
        let view = case.for_crew(&app, crew).await?;
        sent.insert(crew.case(), (case, view.board.clone()));
        views.push(view);
    }
    let snapshot = update(&CrewUpdate::Snapshot(views));
    Ok(respond(app, Phone { secrets, crews, sent }, subscription, snapshot.into_iter().collect()))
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
    async fn next(&mut self) -> Option<Vec<Event>> {
        let Open { app, audience, .. } = self;
        tokio::select! {
            signal = self.subscription.signals.recv() => Some(match signal? {
                Signal::Recheck => audience.is_still_allowed(app).await.then(Vec::new)?,
                Signal::Desk(news) => Vec::from_iter(update(&*news)),
                Signal::Case(case) => Vec::from_iter(audience.case_changed(app, case).await.ok()?),
            }),
            _ = self.ticks.tick() => {
                self.pings += 1;
                if self.pings.is_multiple_of(PINGS_PER_RECHECK) && !audience.is_still_allowed(app).await {
                    return None;
                }
                Some(audience.drifted(app).await.ok()?.into_iter().chain([ping(app)]).collect())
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
    let events =
        futures::stream::iter(first).chain(rest.flat_map(futures::stream::iter)).map(Ok::<_, Infallible>);
    ([("x-accel-buffering", "no")], Sse::new(events)).into_response()
}
