//! Playing a video. It is uploaded as a photo is, under an id that says what it is.

use crate::api::Result;
use crate::server::auth::{CaseCrew, Staff, Visitor};
use crate::server::care::cases;
use crate::server::records::App;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use domain::patient::video;
use std::ops::Range;

pub async fn play(
    State(app): State<App>,
    staff: Staff,
    Path(id): Path<String>,
    headers: HeaderMap,
) -> Result<Response> {
    Ok(respond(cases::photos::open_video(&app, &staff, &id).await?, &headers))
}

/// So that the crew can see which video to take back. The bearer token is the case's secret.
pub async fn play_to_crew(
    State(app): State<App>,
    visitor: Visitor,
    Path(id): Path<String>,
    headers: HeaderMap,
) -> Result<Response> {
    let crew = CaseCrew::from_secret(&app, &visitor.bearer).await?;
    Ok(respond(cases::photos::video_for_crew(&app, &crew, &id).await?, &headers))
}

/// Safari plays nothing from a server that ignores `Range`.
fn respond(file: Vec<u8>, request: &HeaderMap) -> Response {
    let (length, kind) = (file.len(), video::media_type(file.first().copied().unwrap_or(0)));
    let headers = [("content-type", kind), ("accept-ranges", "bytes")];
    let Some(range) = request.get("range").and_then(|range| wanted(range.to_str().ok()?, length)) else {
        return (headers, file).into_response();
    };
    match file.get(range.clone()).filter(|part| !part.is_empty()) {
        Some(part) => {
            let place = [("content-range", format!("bytes {}-{}/{length}", range.start, range.end - 1))];
            (StatusCode::PARTIAL_CONTENT, headers, place, part.to_vec()).into_response()
        }
        None => {
            let place = [("content-range", format!("bytes */{length}"))];
            (StatusCode::RANGE_NOT_SATISFIABLE, place).into_response()
        }
    }
}

/// `None` for anything but a single range, which gets the whole file.
fn wanted(range: &str, length: usize) -> Option<Range<usize>> {
    Some(match range.strip_prefix("bytes=")?.split_once('-')? {
        ("", last_few) => length.saturating_sub(last_few.parse().ok()?)..length,
        (first, "") => first.parse().ok()?..length,
        (first, last) => first.parse().ok()?..last.parse::<usize>().ok()?.saturating_add(1).min(length),
    })
}
