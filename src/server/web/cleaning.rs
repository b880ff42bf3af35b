//! Takes NUL out of a request before any handler reads it. Multipart forms are cleaned as they are read.

use crate::api::{ErrorCode, Result};
use crate::server::platform::nul;
use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use axum::http::request::Parts;

/// The body as it came, on a request whose body was changed.
#[derive(Clone)]
pub struct AsSent(pub Bytes);

pub fn without_nul(mut head: Parts, body: Vec<u8>) -> Result<Request> {
    if head.uri.path().contains("%00") {
        return Err(ErrorCode::NotFound.into());
    }
    if let Some(query) = head.uri.query().and_then(|query| nul::out_of_pairs(query.as_bytes())) {
        head.uri = format!("{}?{query}", head.uri.path()).parse().map_err(|_| ErrorCode::BadRequest)?;
    }
    let kind = head.headers.get(CONTENT_TYPE).map_or(&[][..], |kind| kind.as_bytes());
    // The API reads JSON and photos whatever they are labelled, and curl labels both as a form.
    let is_form =
        kind.starts_with(b"application/x-www-form-urlencoded") && !head.uri.path().starts_with("/api/");
    let cleaned =
        if is_form { nul::out_of_pairs(&body).map(String::into_bytes) } else { nul::out_of_json(&body) };
    let Some(cleaned) = cleaned else { return Ok(Request::from_parts(head, Body::from(body))) };
    head.headers.remove(CONTENT_LENGTH);
    head.extensions.insert(AsSent(body.into()));
    Ok(Request::from_parts(head, Body::from(cleaned)))
}
