//! Reading incidents, opening one, and taking a step in one.

use super::store::{self, Stored, load};
use super::{Party, messages};
use crate::api::payloads::dispatch::Addressee;
use crate::api::payloads::incident::{IncidentView, Opening};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Dispatcher;
use crate::server::care::directory::registers::TIERS;
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, Change, Write, reads};
use domain::incident::{By, Incident, IncidentStep, Participant};
use domain::place::Position;

#[derive(Default)]
pub struct Current {
    pub views: Vec<IncidentView>,
    pub has_unreadable: bool,
}

/// Those that are open, and those that closed recently.
pub async fn current(app: &App, party: &Party) -> Result<Current> {
    let mut db = app.db.read().await?;
    let mut current = Current::default();
    for id in store::current(&mut db, party, app.now()).await? {
        let stored = store::load_unless_damaged(app, &mut db, id).await?;
        current.has_unreadable |= stored.is_none();
        current.views.extend(stored.and_then(|stored| stored.view(party).ok()));
        reads::record_later(app, &party.who(), Action::OpenIncident, format!("incident:{id}"));
    }
    Ok(current)
}

/// The whole of an incident, for its closing record.
pub async fn record(app: &App, dispatcher: Dispatcher, id: i64) -> Result<Incident> {
    let (stored, party) = (load(app, &mut *app.db.read().await?, id).await?, Party::Dispatcher(dispatcher));
    stored.view(&party)?;
    reads::record(app, &party.who(), Action::OpenIncident, format!("incident:{id}")).await?;
    Ok(stored.incident)
}

pub async fn past(app: &App, dispatcher: &Dispatcher) -> Result<Vec<(i64, Incident)>> {
    let mut db = app.db.read().await?;
    let mut all = Vec::new();
    for id in store::of_region(&mut db, dispatcher.region()).await? {
        all.extend(store::load_unless_damaged(app, &mut db, id).await?.map(|stored| (id, stored.incident)));
    }
    Ok(all)
}

pub async fn addressees(app: &App, dispatcher: &Dispatcher) -> Result<Vec<Addressee>> {
    let addressee = |row: store::HospitalColumns| Addressee {
        tier: TIERS
            .iter()
            .find(|(code, _)| Some(*code) == row.tier.as_deref())
            .map_or("未設定", |(_, label)| label)
            .into(),
        position: row
            .latitude
            .zip(row.longitude)
            .map(|(latitude, longitude)| Position { latitude, longitude }),
        id: row.id,
        name: row.name,
        area: row.area,
        phone: row.hotline,
    };
    Ok(store::reachable(&mut *app.db.read().await?, dispatcher.region())
        .await?
        .into_iter()
        .map(addressee)
        .collect())
}

pub async fn open(
    app: &App,
    dispatcher: Dispatcher,
    command: &str,
    opening: Opening,
) -> Result<IncidentView> {
    let chosen = addressees(app, &dispatcher)
        .await?
        .into_iter()
        .filter(|hospital| opening.hospitals.contains(&hospital.id));
    let hospitals = chosen.map(|Addressee { id, name, phone, .. }| Participant {
        id,
        name,
        phone,
        ..Participant::default()
    });
    let invalid = |problem: String| ErrorCode::Invalid.saying(problem);
    let mut write = Write::begin(app).await?;
    let mut incident = Incident::open(opening.situation, opening.is_drill, hospitals.collect(), write.now)
        .map_err(invalid)?;
    if opening.with_poll {
        incident.apply(By::Dispatcher, IncidentStep::Poll, write.now).map_err(invalid)?;
    }
    let (id, is_new) =
        store::insert(&mut write, dispatcher.region(), token::from_client(command)?, &incident).await?;
    let (stored, party) = (load(app, write.db(), id).await?, Party::Dispatcher(dispatcher));
    if is_new {
        messages::bulletins(&mut write, &stored, 0).await?;
        commit(write, &stored, &party, "open").await?;
    }
    stored.view(&party)
}

pub async fn step(
    app: &App,
    party: &Party,
    id: i64,
    command: &str,
    step: IncidentStep,
    queued_ms: Option<i64>,
) -> Result<IncidentView> {
    let by = party.by().ok_or(ErrorCode::Forbidden)?;
    let mut write = Write::begin(app).await?;
    let mut stored = store::lock(&mut write, id).await?;
    stored.view(party)?;
    if !store::remember_command(&mut write, id, token::from_client(command)?).await? {
        stored.version -= 1;
        return stored.view(party);
    }
    // The step's name alone, since the rest can describe a patient.
    let json = serde_json::json!(step);
    let name = json
        .as_object()
        .and_then(|step| step.keys().next().map(String::as_str))
        .or(json.as_str())
        .unwrap_or("")
        .to_owned();
    let at = (write.now - queued_ms.unwrap_or(0).max(0)).max(stored.incident.opened_at);
    let (announced, was_open) = (stored.incident.bulletins.len(), stored.incident.closed_at.is_none());
    stored.incident.apply(by, step, at).map_err(|problem| ErrorCode::Conflict.saying(problem))?;

    store::save(&mut write, &stored).await?;
    messages::bulletins(&mut write, &stored, announced).await?;
    if was_open && stored.incident.closed_at.is_some() {
        messages::closing(&mut write, &stored).await?;
    }
    commit(write, &stored, party, &name).await?;
    stored.view(party)
}

pub async fn replace_link(app: &App, dispatcher: Dispatcher, id: i64, issue: bool) -> Result<Option<String>> {
    let mut write = Write::begin(app).await?;
    let (stored, party) = (store::lock(&mut write, id).await?, Party::Dispatcher(dispatcher));
    stored.view(&party)?;
    let token = issue.then(token::new);
    store::set_link(&mut write, id, token.as_deref().map(token::hash)).await?;
    write.publish(Change::CommanderLink(id));
    commit(write, &stored, &party, if issue { "issue_link" } else { "revoke_link" }).await?;
    Ok(token.map(|token| format!("{}/commander/{token}", app.settings.origin())))
}

async fn commit(mut write: Write, stored: &Stored, party: &Party, what: &str) -> Result<()> {
    write.audit(&party.who(), Action::Incident, format!("incident:{} {what}", stored.id));
    write.publish(Change::Incident(stored.id));
    write.commit().await
}
