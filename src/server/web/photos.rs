//! Photos travel as plain bodies. A crew's credential is the bearer token.

use crate::api::Result;
use crate::api::payloads::crew::{PhotoChoice, Uploaded};
use crate::server::auth::{CaseCrew, Crew, Staff, Visitor};
use crate::server::care::cases;
use crate::server::care::media::photos;
use crate::server::records::App;
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, Query, State};
use axum::response::IntoResponse;
use serde::Deserialize;

pub async fn upload_to_draft(
    State(app): State<App>,
    visitor: Visitor,
    Path((draft, id)): Path<(String, String)>,
    file: Bytes,
) -> Result<Json<Uploaded>> {
    let crew = Crew::from_token(&app, &visitor.bearer).await?;
    Ok(Json(photos::add_to_draft(&app, &crew, &draft, &id, file).await?))
}

#[derive(Deserialize)]
pub struct Visibility {
    #[serde(default)]
    held: bool,
}

pub async fn upload_to_case(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<String>,
    Query(Visibility { held }): Query<Visibility>,
    file: Bytes,
) -> Result<Json<()>> {
    let crew = CaseCrew::from_secret(&app, &visitor.bearer).await?;
    Ok(Json(cases::photos::add_to_case(&app, &crew, &PhotoChoice { id, held }, file).await?))
}

pub async fn download(
    State(app): State<App>,
    staff: Staff,
    Path((id, size)): Path<(String, photos::Size)>,
) -> Result<impl IntoResponse> {
    Ok(([("content-type", "image/jpeg")], cases::photos::open(&app, &staff, &id, size).await?))
}
