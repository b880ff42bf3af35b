//! What operators and load balancers see: health, readiness, metrics and the request log.

use crate::api::Result;
use crate::server::App;
use crate::server::health::{self, Phase, Readiness};
use crate::server::metrics::{self, METRICS};
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::{Json, Router};
use serde_json::json;
use std::time::Instant;
use tokio::net::TcpListener;

pub async fn is_alive() -> impl IntoResponse {
    Json(json!({ "status": "ok" }))
}

pub async fn is_ready(State(app): State<App>) -> impl IntoResponse {
    let readiness = health::readiness(&app);
    let status = if readiness == Readiness::Ready { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    (status, Json(json!({ "status": readiness })))
}

/// On a listener of its own, which the public proxy does not reach.
pub async fn serve_metrics(app: App, listener: TcpListener) -> std::io::Result<()> {
    async fn report(State(app): State<App>) -> Result<impl IntoResponse> {
        let kind = [("content-type", "application/openmetrics-text; version=1.0.0; charset=utf-8")];
        Ok((kind, metrics::report(&app).await?))
    }
    axum::serve(listener, Router::new().route("/metrics", axum::routing::get(report)).with_state(app)).await
}

/// Records the route's template and never the path, which can hold a token.
pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let route = request.extensions().get::<MatchedPath>().map_or("unknown", MatchedPath::as_str).to_owned();
    let methods = ["GET", "POST", "PATCH", "HEAD"];
    let method = methods.into_iter().find(|known| *known == request.method().as_str()).unwrap_or("OTHER");
    let started = Instant::now();
    let mut response = next.run(request).await;
    let (status, took) = (response.status().as_u16(), started.elapsed());

    if app.settings.flags.log_requests {
        tracing::info!(method, route, status, ms = took.as_micros() as f64 / 1000.0, "request");
    }
    METRICS.request_seconds.get_or_create(&[("route", route.clone())]).observe(took.as_secs_f64());
    METRICS
        .requests
        .get_or_create(&[("method", method.into()), ("route", route), ("status", status.to_string())])
        .inc();
    if app.health.phase() > Phase::Serving {
        // So that a proxy does not send its next request down a connection that is about to close.
        response.headers_mut().insert("connection", HeaderValue::from_static("close"));
    }
    response
}
