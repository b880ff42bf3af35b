//! Fictional crews register a patient each, ring a hospital that says yes, and drive there.

use super::patients;
use crate::api::Result;
use crate::api::payloads::crew::Registration;
use crate::server::auth::{CaseCrew, Crew};
use crate::server::care::cases;
use crate::server::care::directory::qr_tokens;
use crate::server::platform::db::{query_as, query_scalar, row};
use crate::server::platform::token;
use crate::server::records::App;
use crate::server::records::fiction_run::{Leg, Run, Trip};
use domain::case::exchange::{CallResult, CrewStep};
use domain::case::{Answer, Ending};
use domain::place::{Fix, Position};
use domain::time::{MINUTE, SECOND};

/// Each crew with the middle of its beat. Crew 0 is the visitor's.
const BEATS: [(i64, Position); 3] = [
    (1, Position { latitude: 38.29, longitude: 140.33 }),
    (2, Position { latitude: 38.32, longitude: 140.36 }),
    (3, Position { latitude: 38.73, longitude: 140.35 }),
];
const BETWEEN_PATIENTS: i64 = 40 * SECOND;
/// A patient registered later than this before the end could not arrive.
const SHORTEST_TRIP: i64 = 4 * MINUTE;
/// Gives a visitor at another hospital the time to say yes too.
const READS_A_YES_AFTER: i64 = 15 * SECOND;
const GIVES_UP_AFTER: i64 = 6 * MINUTE;
/// Quicker than life, so that a visitor sees an arrival.
const DRIVE: i64 = 2 * MINUTE;

row! {
    struct Standing {
        holder_id: Option<i64>,
        agreed_id: Option<i64>,
        ending: Option<Ending>,
    }
}

pub async fn take_next_patient(app: &App, run: &mut Run) -> Result<()> {
    let now = app.now();
    let is_due = run.next_patient_at <= now && now + SHORTEST_TRIP <= run.ends_at;
    let sentence = patients::SENTENCES.get(run.registered).filter(|_| is_due);
    let free = BEATS.into_iter().find(|(nth, _)| run.trips.iter().all(|trip| trip.crew != *nth));
    let Some((sentence, (nth, middle))) = sentence.zip(free) else { return Ok(()) };
    let aside = |steps: usize| (run.registered % steps) as f64 * 0.006 - 0.01;
    let scene = Position { latitude: middle.latitude + aside(5), longitude: middle.longitude + aside(4) };
    run.registered += 1;
    run.next_patient_at = now + BETWEEN_PATIENTS;

    let crew = Crew::from_token(app, &qr_tokens::of_nth_crew(app, nth).await?).await?;
    let secret = token::new();
    let registration = Registration {
        secret: secret.clone(),
        form: patients::form(app, &crew, sentence).await?,
        position: Some(scene),
        fix: None,
        contact_ms: Some(4 * MINUTE),
        draft: None,
        photos: Vec::new(),
        queued_ms: None,
    };
    cases::register(app, &crew, registration).await?;
    run.trips.push(Trip {
        crew: nth,
        secret,
        scene,
        leg: Leg::Seeking,
        next_at: now,
        registered_at: now,
        widened_at: now,
        tried: Vec::new(),
    });
    Ok(())
}

pub async fn carry_on(app: &App, run: &mut Run, held: &[i64]) {
    let now = app.now();
    for trip in &mut run.trips {
        if now < trip.next_at {
            continue;
        }
        // A visitor may have changed the case meanwhile, so a refused step is thought over again.
        let (leg, seconds) = advance(app, trip, held).await.unwrap_or((trip.leg, 10));
        (trip.leg, trip.next_at) = (leg, now + seconds * SECOND);
    }
    run.trips.retain(|trip| trip.leg != Leg::Over);
}

/// Gives the leg that the trip is now on, and the seconds until its next step.
async fn advance(app: &App, trip: &mut Trip, held: &[i64]) -> Result<(Leg, i64)> {
    let crew = CaseCrew::from_secret(app, &trip.secret).await?;
    let Standing { holder_id, agreed_id, ending } = standing(app, &crew).await?;
    if ending.is_some() {
        return Ok((Leg::Over, 0));
    }
    let Some(hospital) = holder_id.or(agreed_id) else { return seek(app, &crew, trip, held).await };
    if !trip.tried.contains(&hospital) {
        trip.tried.push(hospital);
    }
    let (step, next) = match trip.leg {
        // A visitor who confirms gets the patient, whatever the crew had agreed.
        leg if agreed_id.is_some_and(|agreed| agreed != hospital) => (CrewStep::Agree { hospital }, (leg, 5)),
        Leg::Seeking | Leg::Ringing(_) => return Ok((Leg::Loading, 15)),
        Leg::Loading => (CrewStep::LeaveScene, (Leg::DrivingSince(app.now()), 1)),
        Leg::DrivingSince(since) if app.now() - since < DRIVE => {
            drive(app, &crew, trip.scene, hospital, (app.now() - since) as f64 / DRIVE as f64).await?;
            return Ok((trip.leg, 10));
        }
        Leg::DrivingSince(_) => (CrewStep::Arrive, (Leg::Arrived, 20)),
        Leg::Arrived | Leg::Over => (end(Ending::HandedOver), (Leg::Over, 0)),
    };
    take_step(app, &crew, step).await?;
    Ok(next)
}

async fn seek(app: &App, crew: &CaseCrew, trip: &mut Trip, held: &[i64]) -> Result<(Leg, i64)> {
    let now = app.now();
    let sql = "SELECT hospital_id FROM recipients
               WHERE case_id = $1 AND answer = $2 AND answered_at <= $3 ORDER BY answered_at";
    let yeses = query_scalar(sql).bind(crew.case()).bind(Answer::Able).bind(now - READS_A_YES_AFTER);
    let mut yeses: Vec<i64> = yeses.fetch_all(app.db.pool()).await?;
    if let Leg::Ringing(hospital) = trip.leg {
        let result = if yeses.contains(&hospital) { CallResult::Agreed } else { CallResult::Pending };
        take_step(app, crew, CrewStep::CallResult { hospital, result, reason: None }).await?;
        return Ok((Leg::Seeking, 1));
    }
    yeses.retain(|hospital| !trip.tried.contains(hospital));
    let chosen = yeses.iter().find(|hospital| held.contains(hospital)).or(yeses.first()).copied();
    if let Some(hospital) = chosen {
        take_step(app, crew, CrewStep::Call { hospital }).await?;
        return Ok((Leg::Ringing(hospital), 10));
    }
    if now - trip.registered_at >= GIVES_UP_AFTER {
        take_step(app, crew, end(Ending::Elsewhere)).await?;
        return Ok((Leg::Over, 0));
    }
    if now - trip.widened_at >= 75 * SECOND {
        trip.widened_at = now;
        take_step(app, crew, CrewStep::Widen).await?;
    }
    Ok((Leg::Seeking, 2))
}

/// Reports a position `part` of the way along the straight line to the hospital.
async fn drive(app: &App, crew: &CaseCrew, scene: Position, hospital: i64, part: f64) -> Result<()> {
    let sql = "SELECT latitude, longitude FROM hospitals WHERE id = $1";
    let (latitude, longitude): (Option<f64>, Option<f64>) =
        query_as(sql).bind(hospital).fetch_one(app.db.pool()).await?;
    let Some(goal) = Position::of(latitude, longitude) else { return Ok(()) };
    let position = Position {
        latitude: scene.latitude + (goal.latitude - scene.latitude) * part,
        longitude: scene.longitude + (goal.longitude - scene.longitude) * part,
    };
    cases::report_position(app, crew, position, Fix { accuracy_metres: 10, age_ms: 0 }).await.map(drop)
}

/// Ends every trip where it stands.
pub async fn go_home(app: &App, run: &Run) {
    for trip in &run.trips {
        // One that cannot be ended lapses, like any case whose crew goes quiet.
        _ = cut_short(app, trip).await;
    }
}

async fn cut_short(app: &App, trip: &Trip) -> Result<()> {
    let crew = CaseCrew::from_secret(app, &trip.secret).await?;
    let Standing { holder_id, agreed_id, .. } = standing(app, &crew).await?;
    let has_one_destination = holder_id.is_some() && (agreed_id.is_none() || agreed_id == holder_id);
    take_step(app, &crew, end(if has_one_destination { Ending::HandedOver } else { Ending::NotTransported }))
        .await
}

fn end(ending: Ending) -> CrewStep {
    let place = if ending == Ending::Elsewhere { "県外の病院（架空）" } else { "" };
    CrewStep::End { ending, place: place.into(), hospital: None }
}

async fn standing(app: &App, crew: &CaseCrew) -> Result<Standing> {
    let sql = "SELECT holder_id, agreed_id, ending FROM cases WHERE id = $1";
    Ok(query_as(sql).bind(crew.case()).fetch_one(app.db.pool()).await?)
}

async fn take_step(app: &App, crew: &CaseCrew, step: CrewStep) -> Result<()> {
    Box::pin(cases::crew_step(app, crew, &token::new(), step, None)).await.map(drop)
}
