//! The REST API's handlers. They call the same use cases as the screens.

use super::command::Command;
use super::fhir::Bundle;
use super::payloads::{CaseRecord, CaseStatus, Changes, CrewEntry, Named, NewCase, RecordPage};
use super::warnings::{self, Operation};
use crate::api::payloads::crew::Registration;
use crate::api::{ErrorCode, Result};
use crate::server::auth::api_token::{ApiToken, Scope};
use crate::server::auth::{CaseCrew, Crew};
use crate::server::care::cases::{self, export};
use crate::server::care::directory::areas;
use crate::server::records::{App, audit, reads};
use axum::Json;
use axum::extract::{Path, RawQuery, State};
use domain::case::CaseNumber;
use domain::case::exchange::CrewStep;
use domain::patient::form::Field;
use domain::phone;
use std::collections::BTreeMap;
use utoipa::IntoParams;

const USUAL_PAGE: i64 = 50;
const LARGEST_PAGE: i64 = 200;

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
#[expect(dead_code, reason = "only described")]
struct IdempotencyKey {
    /// Different for each command. Sending the same key and body again changes nothing.
    #[param(rename = "Idempotency-Key", min_length = 1, max_length = 200)]
    key: String,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "read by hand, so that a refusal can name the parameter")]
struct PageOf {
    #[param(minimum = 1, maximum = 200, default = 50)]
    limit: Option<i64>,
    /// The previous page's `next`.
    #[param(minimum = 1)]
    before: Option<i64>,
}

/// List the department's crews
#[utoipa::path(
    get,
    path = "/api/v1/crews",
    security(("token" = ["cases"])),
    responses((status = OK, description = "Done", body = inline(Vec<CrewEntry>)))
)]
pub async fn crews(State(app): State<App>, token: ApiToken) -> Result<Json<Vec<CrewEntry>>> {
    let mut entries = Vec::new();
    for crew in Crew::of_system(&app, &token).await? {
        let areas = areas::offered_to(&mut *app.db.read().await?, &crew).await?;
        let areas = areas.into_iter().map(|area| Named { id: area.id, name: area.name }).collect();
        entries.push(CrewEntry { id: crew.id(), name: crew.name().into(), areas });
    }
    Ok(Json(entries))
}

/// Register a patient and alert hospitals
#[utoipa::path(
    post,
    path = "/api/v1/cases",
    security(("token" = ["cases"])),
    params(IdempotencyKey),
    request_body = inline(NewCase),
    responses((status = OK, description = "Done", body = inline(CaseStatus)))
)]
pub async fn create(
    State(app): State<App>,
    token: ApiToken,
    command: Command<NewCase>,
) -> Result<Json<CaseStatus>> {
    let crew = Crew::of_system(&app, &token).await?.into_iter().find(|crew| crew.id() == command.body.crew);
    let crew =
        crew.ok_or_else(|| ErrorCode::Invalid.saying("crew は、この消防本部の救急隊のIDにしてください。"))?;
    let secret = command.id(&app, &token, "create")?;
    let Command { body, mut warnings, .. } = command;
    let mut form = body.form.clone();
    if !form.mentions(Field::Areas) {
        let areas = areas::offered_to(&mut *app.db.read().await?, &crew).await?;
        let usual: Vec<String> =
            areas.iter().filter(|area| area.ticked).map(|area| area.id.to_string()).collect();
        form.set(Field::Areas, usual.join(","));
    }
    if !form.mentions(Field::Phone) {
        form.set(Field::Phone, phone::NO_SMS);
    }
    let registration = Registration {
        secret: secret.clone(),
        form,
        position: body.position(),
        fix: body.fix(),
        contact_ms: body.contact_ms(app.now()),
        draft: None,
        photos: Vec::new(),
        queued_ms: None,
    };
    let case = cases::register(&app, &crew, registration).await?;
    // The history names the crew, so this ties the number to the token.
    reads::record(&app, token.who(), audit::Action::UseApi, case.board.number).await?;
    let crew = CaseCrew::from_secret(&app, &secret).await?;
    warnings.extend(warnings::of_form(&app, &crew, Operation::Register, &body.form, &case).await?);
    warnings.extend(body.scene_warnings(case.contact_at));
    Ok(Json(CaseStatus::of(case, warnings)))
}

/// Read the hospitals' answers
#[utoipa::path(
    get,
    path = "/api/v1/cases/{number}",
    security(("token" = ["cases"])),
    params(("number" = i64, Path)),
    responses((status = OK, description = "Done", body = inline(CaseStatus)))
)]
pub async fn status(
    State(app): State<App>,
    token: ApiToken,
    Path(number): Path<i64>,
) -> Result<Json<CaseStatus>> {
    let crew = CaseCrew::of_system(&app, &token, CaseNumber(number)).await?;
    Ok(Json(CaseStatus::of(cases::open_as_crew(&app, &crew).await?, Vec::new())))
}

async fn take(
    app: &App,
    token: &ApiToken,
    number: i64,
    command: Command<Changes>,
    operation: Operation,
) -> Result<Json<CaseStatus>> {
    let crew = CaseCrew::of_system(app, token, CaseNumber(number)).await?;
    let form = command.body.form.clone();
    let (purpose, step) = match operation {
        Operation::AddVitals => ("vitals", CrewStep::AddVitals { form }),
        _ => ("amend", CrewStep::Amend { form }),
    };
    let id = command.id(app, token, purpose)?;
    let case = cases::crew_step(app, &crew, &id, step, None).await?;
    let Command { body, mut warnings, .. } = command;
    warnings.extend(warnings::of_form(app, &crew, operation, &body.form, &case).await?);
    Ok(Json(CaseStatus::of(case, warnings)))
}

/// Correct or add to a case
#[utoipa::path(
    patch,
    path = "/api/v1/cases/{number}",
    security(("token" = ["cases"])),
    params(("number" = i64, Path), IdempotencyKey),
    request_body = inline(Changes),
    responses((status = OK, description = "Done", body = inline(CaseStatus)))
)]
pub async fn amend(
    State(app): State<App>,
    token: ApiToken,
    Path(number): Path<i64>,
    command: Command<Changes>,
) -> Result<Json<CaseStatus>> {
    take(&app, &token, number, command, Operation::Amend).await
}

/// Add a set of vital signs
#[utoipa::path(
    post,
    path = "/api/v1/cases/{number}/vitals",
    security(("token" = ["cases"])),
    params(("number" = i64, Path), IdempotencyKey),
    request_body = inline(Changes),
    responses((status = OK, description = "Done", body = inline(CaseStatus)))
)]
pub async fn add_vitals(
    State(app): State<App>,
    token: ApiToken,
    Path(number): Path<i64>,
    command: Command<Changes>,
) -> Result<Json<CaseStatus>> {
    take(&app, &token, number, command, Operation::AddVitals).await
}

async fn page(
    app: &App,
    token: &ApiToken,
    scope: Scope,
    RawQuery(raw): RawQuery,
) -> Result<Json<RecordPage>> {
    token.require(scope)?;
    let query: BTreeMap<String, String> =
        url::form_urlencoded::parse(raw.as_deref().unwrap_or("").as_bytes()).into_owned().collect();
    let number = |name: &str, usual: i64, most: i64| match query.get(name).map(|text| text.parse()) {
        None => Ok(usual),
        Some(Ok(given)) if (1..=most).contains(&given) => Ok(given),
        Some(_) => Err(ErrorCode::Invalid.saying(format!("{name} は1〜{most}の整数にしてください。"))),
    };
    let most = number("limit", USUAL_PAGE, LARGEST_PAGE)?;
    let page = export::for_token(app, token, number("before", i64::MAX, i64::MAX)?, most).await?;
    Ok(Json(RecordPage {
        records: page.records.into_iter().map(Into::into).collect(),
        next: page.next.map(|last| last.0),
        unreadable: page.unreadable.iter().map(|case| case.0).collect(),
        warnings: warnings::of_query(raw.as_deref(), &["limit", "before"]),
    }))
}

/// List the department's activity records
#[utoipa::path(
    get,
    path = "/api/v1/activity",
    security(("token" = ["activity"])),
    params(PageOf),
    responses((status = OK, description = "Done", body = inline(RecordPage)))
)]
pub async fn activity(State(app): State<App>, token: ApiToken, paging: RawQuery) -> Result<Json<RecordPage>> {
    page(&app, &token, Scope::Activity, paging).await
}

/// List the cases that the hospital confirmed
#[utoipa::path(
    get,
    path = "/api/v1/confirmed",
    security(("token" = ["confirmed"])),
    params(PageOf),
    responses((status = OK, description = "Done", body = inline(RecordPage)))
)]
pub async fn confirmed(
    State(app): State<App>,
    token: ApiToken,
    paging: RawQuery,
) -> Result<Json<RecordPage>> {
    page(&app, &token, Scope::Confirmed, paging).await
}

/// Read a confirmed case
#[utoipa::path(
    get,
    path = "/api/v1/confirmed/{number}",
    security(("token" = ["confirmed"])),
    params(("number" = i64, Path)),
    responses((status = OK, description = "Done", body = inline(CaseRecord)))
)]
pub async fn confirmed_case(
    State(app): State<App>,
    token: ApiToken,
    Path(number): Path<i64>,
) -> Result<Json<CaseRecord>> {
    Ok(Json(export::for_hospital_token(&app, &token, CaseNumber(number)).await?.into()))
}

/// Read a confirmed case as FHIR
#[utoipa::path(
    get,
    path = "/api/v1/confirmed/{number}/fhir",
    security(("token" = ["confirmed"])),
    params(("number" = i64, Path)),
    responses((status = OK, description = "A FHIR R4 Bundle", body = Object, content_type = "application/fhir+json"))
)]
pub async fn confirmed_as_fhir(
    State(app): State<App>,
    token: ApiToken,
    Path(number): Path<i64>,
) -> Result<Bundle> {
    Ok(Bundle::of(&app, &export::for_hospital_token(&app, &token, CaseNumber(number)).await?))
}
