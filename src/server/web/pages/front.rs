use super::demo;
use crate::api::Result;
use crate::server::auth::{User, Visitor};
use crate::server::records::{App, Kind};
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Redirect, Response};

pub async fn show(State(app): State<App>, visitor: Visitor, request: HeaderMap) -> Result<Response> {
    if app.kind == Kind::Demo {
        return Ok(demo::front::show(&app, &request).await?.into_response());
    }
    Ok(home(State(app), visitor).await.into_response())
}

/// Wherever the visitor's work is.
pub async fn home(State(app): State<App>, visitor: Visitor) -> Redirect {
    Redirect::to(User::of(&app, &visitor).await.map_or("/login", |user| user.account().role.home()))
}
