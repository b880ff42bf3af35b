//! The one mapping from errors to HTTP: JSON under `/api`, a page everywhere else.

use super::pages;
use crate::api::{ApiError, ErrorCode};
use crate::server::records::App;
use axum::Json;
use axum::extract::{Request, State};
use axum::http::header::{CONNECTION, RETRY_AFTER};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};

impl ErrorCode {
    pub fn status(self) -> StatusCode {
        match self {
            ErrorCode::BadRequest => StatusCode::BAD_REQUEST,
            ErrorCode::Invalid => StatusCode::UNPROCESSABLE_ENTITY,
            ErrorCode::SignedOut => StatusCode::UNAUTHORIZED,
            ErrorCode::Forbidden => StatusCode::FORBIDDEN,
            ErrorCode::NotFound => StatusCode::NOT_FOUND,
            ErrorCode::Taken | ErrorCode::Conflict => StatusCode::CONFLICT,
            ErrorCode::WindowClosed => StatusCode::GONE,
            ErrorCode::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            ErrorCode::TooMany => StatusCode::TOO_MANY_REQUESTS,
            ErrorCode::Unavailable | ErrorCode::Offline => StatusCode::SERVICE_UNAVAILABLE,
        }
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        with_retry_after((self.code.status(), axum::Extension(self.clone()), Json(self)).into_response())
    }
}

/// Goes by the status alone, since pages and the readiness check set theirs without an `ApiError`.
fn with_retry_after(mut response: Response) -> Response {
    let seconds = match response.status() {
        // The slowest rate limit allows another request after six.
        StatusCode::TOO_MANY_REQUESTS => "10",
        StatusCode::SERVICE_UNAVAILABLE => "5",
        _ => return response,
    };
    response.headers_mut().entry(RETRY_AFTER).or_insert(HeaderValue::from_static(seconds));
    response
}

pub async fn explain_errors(State(app): State<App>, request: Request, next: Next) -> Response {
    let is_api = request.uri().path().starts_with("/api/");
    // Where to come back to after signing in.
    let wanted = match request.uri().path() {
        path if request.method().is_safe() => Some(path.to_owned()),
        path => path.starts_with("/account/").then(|| "/account".to_owned()),
    };
    let response = next.run(request).await;
    let is_plain =
        response.headers().get("content-type").is_some_and(|kind| kind.as_bytes().starts_with(b"text/plain"));
    let error = match response.extensions().get::<ApiError>() {
        Some(error) => error.clone(),
        // axum's own refusals are in English and can quote the request.
        None if response.status().is_client_error() && is_plain => ErrorCode::BadRequest.into(),
        None => return with_retry_after(response),
    };
    let explained = match error.code {
        _ if is_api => error.into_response(),
        ErrorCode::SignedOut => {
            let next = url::form_urlencoded::byte_serialize(wanted.unwrap_or_default().as_bytes())
                .collect::<String>();
            Redirect::to(&format!("/login?next={next}")).into_response()
        }
        code => (code.status(), pages::problem(&app, &error)).into_response(),
    };
    let closing = response.headers().get(CONNECTION).map(|value| [(CONNECTION, value.clone())]);
    with_retry_after((closing, explained).into_response())
}
