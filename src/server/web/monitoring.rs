//! What operators and load balancers see: health, readiness, metrics and the request log.

use crate::api::Result;
use crate::server::platform::health::{Phase, Readiness};
use crate::server::platform::metrics::{METRICS, Metrics};
use crate::server::platform::{deadline, fault};
use crate::server::records::{App, message, queue};
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use axum::{Json, Router};
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;
use serde_json::json;
use std::time::Instant;
use tokio::net::TcpListener;

pub async fn is_alive() -> impl IntoResponse {
    Json(json!({ "status": "ok" }))
}

pub async fn is_ready(State(app): State<App>) -> impl IntoResponse {
    let readiness = app.readiness();
    let status = if readiness == Readiness::Ready { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
    (status, Json(json!({ "status": readiness })))
}

/// On a listener of its own, which the public proxy does not reach.
pub async fn serve_metrics(app: App, listener: TcpListener) -> std::io::Result<()> {
    async fn report(State(app): State<App>) -> Result<impl IntoResponse> {
        let kind = [("content-type", "application/openmetrics-text; version=1.0.0; charset=utf-8")];
        Ok((kind, metrics_text(&app).await?))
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

/// In the OpenMetrics text format.
async fn metrics_text(app: &App) -> Result<String> {
    let Metrics { requests, request_seconds, streams, streams_dropped, delivery_seconds, messages, faults } =
        &*METRICS;
    message::start_counts();
    let mut all = Registry::with_prefix("hanso");
    all.register("http_requests", "Requests answered", requests.clone());
    all.register("http_request_seconds", "From a request to the start of its reply", request_seconds.clone());
    all.register("streams", "Open event streams", streams.clone());
    all.register("streams_dropped", "Streams closed for falling behind", streams_dropped.clone());
    all.register("delivery_seconds", "From a commit to its streams", delivery_seconds.clone());
    all.register("messages", "Attempts to send, by the state that each led to", messages.clone());
    all.register("faults", "Errors that were the server's own", faults.clone());
    let readiness = app.readiness();
    all.register(
        "ready",
        "1 while /readyz says ready",
        ConstGauge::new(i64::from(readiness == Readiness::Ready)),
    );
    // The rest matters most when the database is down.
    if let Ok(waiting) = deadline::within(2, queue::count_waiting(app)).await {
        all.register("messages_waiting", "Messages not yet sent, on all servers", ConstGauge::new(waiting));
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &all).map_err(fault)?;
    Ok(text)
}
