//! Who listens to a stream, and what each makes of a change.

use super::streams::{Audience, respond, update};
use super::subscriptions::{Live, Signal, Topic};
use crate::api::payloads::availability::Availability;
use crate::api::payloads::crew::{Board, CrewUpdate};
use crate::api::payloads::dispatch::ConsoleUpdate;
use crate::api::payloads::hospital::DeskUpdate;
use crate::api::payloads::incident::IncidentUpdate;
use crate::api::{ErrorCode, Result};
use crate::server::auth::{CaseCrew, Commander, Dispatcher, Staff, Visitor};
use crate::server::care::cases::{self, StoredCase};
use crate::server::care::incidents::{self, Party};
use crate::server::records::App;
use axum::Extension;
use axum::extract::{Query, State};
use axum::response::Response;
use axum::response::sse::Event;
use domain::case::CaseNumber;
use domain::eta::Eta;
use serde::Deserialize;
use std::collections::HashMap;
use std::sync::Arc;

/// Updates that released screens would not understand go only to those that ask.
#[derive(Deserialize)]
pub struct Extras {
    pauses: Option<String>,
}

impl Extras {
    fn topics(&self, region: Option<i64>) -> impl Iterator<Item = Topic> {
        self.pauses.as_ref().and(region).map(Topic::Pauses).into_iter()
    }
}

struct Hospital(Visitor, Staff);

impl Audience for Hospital {
    async fn is_still_allowed(&self, app: &App) -> bool {
        Staff::of(app, &self.0).await.is_ok_and(|now| now.hospital() == self.1.hospital())
    }

    async fn hear(&mut self, app: &App, signal: Signal) -> Result<Option<Event>> {
        Ok(match signal {
            Signal::Case(case) => update(&case.update_for(&self.1, app.now())),
            Signal::Desk(news) => update(&*news),
            Signal::Incident(incident) => {
                update(&DeskUpdate::Incident(incident.view(&Party::Hospital(self.1.clone()))?.into()))
            }
            Signal::Pauses(board) => update(&DeskUpdate::Pauses(Availability::clone(&board))),
            Signal::Recheck => None,
        })
    }
}

pub async fn hospital_stream(
    State(app): State<App>,
    Extension(live): Extension<Arc<Live>>,
    Query(extras): Query<Extras>,
    visitor: Visitor,
    staff: Staff,
) -> Result<Response> {
    let topics = [Topic::Hospital(staff.hospital()), Topic::User(staff.user().account().id)];
    let subscription = live.subscribe(extras.topics(staff.who().region).chain(topics).collect())?;
    let snapshot = update(&DeskUpdate::Snapshot(cases::open_desk(&app, &staff).await?));
    Ok(respond(app, Hospital(visitor, staff), subscription, snapshot))
}

struct Centre(Visitor, Dispatcher);

impl Audience for Centre {
    async fn is_still_allowed(&self, app: &App) -> bool {
        Dispatcher::of(app, &self.0).await.is_ok_and(|now| now.region() == self.1.region())
    }

    async fn hear(&mut self, _: &App, signal: Signal) -> Result<Option<Event>> {
        Ok(match signal {
            Signal::Case(case) => update(&case.update_for_console(&self.1)),
            Signal::Incident(incident) => {
                update(&ConsoleUpdate::Incident(incident.view(&Party::Dispatcher(self.1.clone()))?.into()))
            }
            Signal::Pauses(board) => update(&ConsoleUpdate::Pauses(Availability::clone(&board))),
            _ => None,
        })
    }
}

pub async fn dispatch_stream(
    State(app): State<App>,
    Extension(live): Extension<Arc<Live>>,
    Query(extras): Query<Extras>,
    visitor: Visitor,
    dispatcher: Dispatcher,
) -> Result<Response> {
    let region = dispatcher.region();
    let topics =
        [Topic::Cases(region), Topic::Incidents(region), Topic::User(dispatcher.user().account().id)];
    let subscription = live.subscribe(extras.topics(Some(region)).chain(topics).collect())?;
    let snapshot = update(&ConsoleUpdate::Snapshot(cases::open_console(&app, &dispatcher).await?));
    Ok(respond(app, Centre(visitor, dispatcher), subscription, snapshot))
}

struct Phone {
    secrets: Vec<String>,
    crews: Vec<CaseCrew>,
    sent: HashMap<CaseNumber, (Arc<StoredCase>, Board, Option<Eta>)>,
}

impl Audience for Phone {
    async fn is_still_allowed(&self, app: &App) -> bool {
        CaseCrew::from_secrets(app, &self.secrets).await.is_ok_and(|now| now.len() == self.crews.len())
    }

    async fn hear(&mut self, app: &App, signal: Signal) -> Result<Option<Event>> {
        let Signal::Case(case) = signal else { return Ok(None) };
        let crew = self.crews.iter().find(|crew| crew.case() == case.number()).ok_or(ErrorCode::Forbidden)?;
        let view = case.for_crew(app, crew).await?;
        let earlier = self.sent.insert(case.number(), (case, view.board.clone(), view.eta.clone()));
        Ok(if earlier.is_some_and(|(_, board, eta)| board == view.board && eta == view.eta) {
            None
        } else {
            update(&CrewUpdate::Case(view.into()))
        })
    }

    /// Shifts change, pauses begin and end, and hospitals' screens come and go.
    /// A crew with a destination is no longer choosing, so once a minute will do for it.
    fn may_have_drifted(&self, pings: u32) -> Vec<Signal> {
        let is_due = |board: &Board| {
            board.state.ending.is_none() && (board.state.is_unplaced() || pings.is_multiple_of(6))
        };
        let due = self.sent.values().filter(|(_, board, _)| is_due(board));
        due.map(|(case, ..)| Signal::Case(case.clone())).collect()
    }
}

/// The bearer token is the secrets of the phone's cases, joined by commas.
pub async fn crew_stream(
    State(app): State<App>,
    Extension(live): Extension<Arc<Live>>,
    visitor: Visitor,
) -> Result<Response> {
    let secrets: Vec<String> = visitor.bearer.split(',').map(Into::into).collect();
    let crews = CaseCrew::from_secrets(&app, &secrets).await?;
    if crews.is_empty() {
        return Err(ErrorCode::Forbidden.into());
    }
    let topics = crews.iter().flat_map(|crew| [Topic::Case(crew.case()), Topic::Crew(crew.crew().id())]);
    let subscription = live.subscribe(topics.collect())?;
    let (mut sent, mut views) = (HashMap::new(), Vec::new());
    for crew in &crews {
        let Some(case) = cases::load_as_crew(&app, crew).await?.map(Arc::new) else { continue };
        let view = case.for_crew(&app, crew).await?;
        sent.insert(crew.case(), (case, view.board.clone(), view.eta.clone()));
        views.push(view);
    }
    Ok(respond(app, Phone { secrets, crews, sent }, subscription, update(&CrewUpdate::Snapshot(views))))
}

/// A crew or the commander, with the bearer token that let it in.
struct AtScene(String, Party);

/// A crew's token is its QR token and its phone's secret, joined by a comma.
async fn party_at_scene(app: &App, bearer: &str) -> Result<(Party, Vec<Topic>)> {
    let party = match bearer.split_once(',') {
        Some((qr_token, secret)) => Party::phone(app, qr_token, secret).await?,
        None => Party::Commander(Commander::from_token(app, bearer).await?),
    };
    let topics = match &party {
        Party::Phone(crew, _) => vec![Topic::Incidents(crew.region()), Topic::Crew(crew.id())],
        Party::Commander(commander) => {
            vec![Topic::Incidents(commander.region()), Topic::CommanderLink(commander.incident())]
        }
        _ => Vec::new(),
    };
    Ok((party, topics))
}

impl Audience for AtScene {
    async fn is_still_allowed(&self, app: &App) -> bool {
        party_at_scene(app, &self.0).await.is_ok()
    }

    async fn hear(&mut self, _: &App, signal: Signal) -> Result<Option<Event>> {
        let Signal::Incident(incident) = signal else { return Ok(None) };
        Ok(incident.view(&self.1).ok().and_then(|view| update(&IncidentUpdate::Incident(view.into()))))
    }
}

pub async fn scene_stream(
    State(app): State<App>,
    Extension(live): Extension<Arc<Live>>,
    visitor: Visitor,
) -> Result<Response> {
    let (party, topics) = party_at_scene(&app, &visitor.bearer).await?;
    let subscription = live.subscribe(topics)?;
    let snapshot = update(&IncidentUpdate::Snapshot(incidents::current(&app, &party).await?.views));
    Ok(respond(app, AtScene(visitor.bearer, party), subscription, snapshot))
}
