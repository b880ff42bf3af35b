//! Lets a handler name the signed-in actor that it needs as an argument.

use super::{Admin, Dispatcher, Staff, User, Viewer, Visitor};
use crate::api::{ApiError, Result};
use crate::server::records::App;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;

macro_rules! extractors {
    ($($actor:ty),+) => {$(
        impl FromRequestParts<App> for $actor {
            type Rejection = ApiError;

            async fn from_request_parts(request: &mut Parts, app: &App) -> Result<Self> {
                Self::of(app, &Visitor::of(app, request)).await
            }
        }
    )+};
}
extractors!(User, Staff, Admin, Dispatcher, Viewer);
