//! Every route. The access test walks this table.

use super::live::{self, Live};
use super::pages::{self, account, admin, demo, password};
use super::rest::{fhir, openapi};
use super::{assets, guards, monitoring, photos, pwa, render, twilio, videos};
use crate::api::{ApiError, ErrorCode};
use crate::server::records::{App, Kind};
use axum::Router;
use axum::handler::Handler;
use axum::http::Method;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::{MethodFilter, MethodRouter, on};
use domain::patient::photo::MAX_UPLOAD_BYTES;
use std::sync::Arc;
use tower_http::CompressionLevel;
use tower_http::compression::predicate::NotForContentType;
use tower_http::compression::{CompressionLayer, DefaultPredicate, Predicate};

/// The largest body, unless a route says otherwise.
const MAX_BODY_BYTES: usize = 256 * 1024;

/// What every screen asks for at once after a restart: its stream, or failing that its poll.
const SNAPSHOTS: [&str; 8] = [
    "/api/v1/hospital/stream",
    "/api/v1/hospital/desk",
    "/api/v1/crew/stream",
    "/api/v1/crew/cases",
    "/api/v1/dispatch/stream",
    "/api/v1/dispatch/console",
    "/api/v1/scene/stream",
    "/api/v1/scene/incidents",
];

pub struct Route {
    #[cfg_attr(not(test), expect(dead_code, reason = "for the access test"))]
    pub method: Method,
    pub path: String,
    handler: MethodRouter<App>,
    max_body: usize,
}

fn route<T: 'static>(method: Method, path: &'static str, handler: impl Handler<T, App>) -> Route {
    let filter = MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET);
    Route { method, path: path.into(), handler: on(filter, handler), max_body: MAX_BODY_BYTES }
}

fn get<T: 'static>(path: &'static str, handler: impl Handler<T, App>) -> Route {
    route(Method::GET, path, handler)
}

fn post<T: 'static>(path: &'static str, handler: impl Handler<T, App>) -> Route {
    route(Method::POST, path, handler)
}

fn upload<T: 'static>(path: &'static str, handler: impl Handler<T, App>) -> Route {
    Route { max_body: MAX_UPLOAD_BYTES, ..post(path, handler) }
}

/// With brotli, which saves a tenth of a large page but would slow every small reply.
fn packed_tightly(route: Route) -> Route {
    let brotli = CompressionLayer::new().quality(CompressionLevel::Precise(7));
    Route { handler: route.handler.layer(brotli), ..route }
}

pub fn table(kind: Kind) -> Vec<Route> {
    let mut routes = vec![
        get("/", pages::front::show),
        get("/assets/{release}/{name}", assets::serve),
        get("/healthz", monitoring::is_alive),
        get("/readyz", monitoring::is_ready),
        get("/home", pages::front::home),
        get("/sw.js", pwa::service_worker),
        get("/manifest.webmanifest", pwa::staff_manifest),
        get("/c/{token}/manifest.webmanifest", pwa::crew_manifest),
        // Hydrated screens; `app.rs` maps the same paths to pages.
        packed_tightly(get("/c/{token}", render::crew)),
        get("/login", render::account),
        get("/invite/{token}", render::account),
        get("/hospital", render::hospital),
        get("/hospital/confirmed", render::hospital),
        get("/hospital/arrivals", render::hospital),
        get("/hospital/availability", render::hospital),
        get("/hospital/search", render::hospital),
        get("/hospital/cases/{number}", render::hospital),
        get("/hospital/incidents", render::hospital),
        get("/c/{token}/scene", render::scene),
        get("/commander/{token}", render::commander),
        get("/dispatch", render::dispatch),
        get("/dispatch/call", render::dispatch),
        get("/dispatch/advice", render::dispatch),
        get("/dispatch/incidents/{number}", render::dispatch),
        // Pages with plain forms.
        get("/b/{token}", pages::board::show),
        get("/hospital/log", pages::request_log::show),
        get("/hospital/settings", pages::hospital_settings::show),
        post("/hospital/settings", pages::hospital_settings::save),
        get("/hospital/outcomes", pages::outcomes::list),
        get("/hospital/outcomes/{number}", pages::outcomes::show),
        post("/hospital/outcomes/{number}", pages::outcomes::save),
        get("/hospital/cases/{number}/record", pages::transport_record::for_hospital),
        get("/hospital/cases/{number}/fhir", fhir::download),
        post("/transport-record", pages::transport_record::for_crew),
        get("/reports", pages::reports::show),
        get("/reports.csv", pages::reports::export),
        get("/dispatch/records", pages::incident_record::list),
        get("/dispatch/records/{number}", pages::incident_record::show),
        get("/dispatch/records/{number}/csv", pages::incident_record::export),
        get("/devices", pages::paired_devices::show),
        post("/devices/crews/{number}", pages::paired_devices::issue_code),
        post("/devices/{number}/remove", pages::paired_devices::remove),
        get("/check/{number}", pages::self_check::start),
        post("/check/{number}", pages::self_check::answer),
        get("/privacy", pages::privacy::show),
        get("/guide/crew", pages::guides::crew),
        get("/guide/hospital", pages::guides::hospital),
        get("/login/password", password::sign_in_form),
        post("/login/password", password::sign_in),
        get("/login/reset", password::request_reset_form),
        post("/login/reset", password::request_reset),
        get("/reset/{token}", password::reset_form),
        post("/reset/{token}", password::reset),
        get("/invite/{token}/password", password::set_up_form),
        post("/invite/{token}/password", password::set_up),
        post("/logout", account::sign_out),
        get("/account", account::show),
        post("/account/invitation", account::invite_device),
        post("/account/password", account::set_password),
        post("/account/password/remove", account::remove_password),
        post("/account/recovery-codes", account::new_recovery_codes),
        post("/account/passkeys/{number}/remove", account::remove_passkey),
        post("/account/sessions/{number}/end", account::end_session),
        get("/admin", admin::home::show),
        get("/admin/announcement", admin::announcement::show),
        post("/admin/announcement", admin::announcement::save),
        get("/admin/audit", admin::audit::show),
        get("/admin/audit.csv", admin::audit::export),
        get("/admin/cards", admin::cards::show),
        get("/admin/connections", admin::connections::show),
        post("/admin/connections/tokens", admin::connections::issue_token),
        post("/admin/connections/tokens/{number}/revoke", admin::connections::revoke_token),
        post("/admin/connections/webhooks", admin::connections::add_webhook),
        post("/admin/connections/webhooks/{number}/remove", admin::connections::remove_webhook),
        get("/admin/import", admin::import::show),
        Route { max_body: admin::import::MOST_BODY_BYTES, ..post("/admin/import", admin::import::submit) },
        get("/admin/messages", admin::messages::show),
        post("/admin/messages", admin::messages::send_test),
        get("/admin/privacy", admin::policy::show),
        post("/admin/privacy", admin::policy::save),
        get("/admin/rules", admin::rules::list),
        Route { max_body: admin::import::MOST_BODY_BYTES, ..post("/admin/rules", admin::rules::import) },
        get("/admin/rules/{number}", admin::rules::review),
        post("/admin/rules/{number}/{action}", admin::rules::decide),
        get("/admin/rules/{number}/download", admin::rules::download),
        get("/admin/rules/{number}/grid", admin::rules::grid::show_area),
        upload("/admin/rules/{number}/grid", admin::rules::grid::save_area),
        get("/admin/rules/{number}/rows", admin::rules::rows::show_rows),
        upload("/admin/rules/{number}/rows", admin::rules::rows::save_rows),
        get("/admin/{register}", admin::list::show),
        get("/admin/{register}/{number}", admin::record::show),
        post("/admin/{register}/{number}", admin::record::save),
        post("/admin/{register}/{number}/{action}", admin::record::act),
        // The API, beside the server functions.
        get("/api/v1/openapi.json", openapi::describe),
        get("/api/v1/announcement", pages::announcement::current),
        get("/api/v1/hospital/stream", live::hospital_stream),
        get("/api/v1/dispatch/stream", live::dispatch_stream),
        get("/api/v1/scene/stream", live::scene_stream),
        get("/api/v1/crew/stream", live::crew_stream),
        get("/api/v1/photos/{id}/{size}", photos::download),
        get("/api/v1/videos/{id}", videos::play),
        get("/api/v1/crew/case/videos/{id}", videos::play_to_crew),
        post("/api/v1/twilio/status/{number}", twilio::status_callback),
        upload("/api/v1/crew/drafts/{draft}/photos/{id}", photos::upload_to_draft),
        upload("/api/v1/crew/case/photos/{id}", photos::upload_to_case),
    ];
    routes.extend(openapi::routes().map(|(method, path, handler)| Route {
        method,
        path,
        handler,
        max_body: MAX_BODY_BYTES,
    }));
    let server_functions = leptos::server_fn::axum::server_fn_paths();
    routes.extend(server_functions.map(|(path, method)| route(method, path, render::server_function)));
    if kind == Kind::Demo {
        routes.extend([
            get("/demo/admin", demo::enter::admin),
            get("/demo/council", demo::enter::council),
            get("/demo/department", demo::enter::department),
            get("/demo/dispatch", demo::enter::dispatch),
            get("/demo/crew/{number}", demo::enter::nth_crew),
            get("/demo/inbox", demo::inbox::show),
            post("/demo/living", demo::living::switch),
            get("/demo/ward", demo::enter::ward),
            get("/demo/crew", demo::enter::crew),
            get("/demo/hospital/{number}", demo::enter::hospital),
            get("/demo/invitation/{number}", demo::enter::invitation),
        ]);
    }
    routes
}

pub fn router(live: &Arc<Live>) -> Router {
    let app = &live.app;
    let mut router = Router::new();
    for Route { path, handler, max_body, .. } in table(app.kind) {
        let handler = match SNAPSHOTS.contains(&path.as_str()) {
            true => handler.route_layer(from_fn_with_state(live.clone(), guards::wait_for_turn)),
            false => handler,
        };
        let limited = handler
            .route_layer(from_fn(guards::answer_in_time))
            .route_layer(from_fn_with_state(max_body, guards::limit_body))
            .route_layer(axum::extract::DefaultBodyLimit::disable());
        router = router.route(&path, limited);
    }
    router
        .fallback(async || ApiError::from(ErrorCode::NotFound))
        .layer(from_fn_with_state(app.clone(), guards::same_origin_only))
        .layer(from_fn_with_state(app.clone(), super::status::explain_errors))
        .layer(from_fn_with_state(app.clone(), guards::security_headers))
        .layer(from_fn_with_state(app.clone(), monitoring::observe))
        // Leaves event streams, images, videos and precompressed assets alone.
        .layer(
            CompressionLayer::new()
                .no_br()
                .compress_when(DefaultPredicate::new().and(NotForContentType::const_new("video/"))),
        )
        .layer(axum::Extension(live.clone()))
        .with_state(app.clone())
}
