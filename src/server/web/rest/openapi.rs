//! The REST API's operations. One list gives both the routes and the OpenAPI description.

use super::handlers;
use super::payloads::Refused;
use crate::server::records::App;
use axum::Json;
use axum::extract::State;
use axum::http::Method;
use axum::routing::MethodRouter;
use utoipa::PartialSchema;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{
    ComponentsBuilder, Content, Info, OpenApi, OpenApiBuilder, Paths, ResponseBuilder, Server,
};
use utoipa_axum::router::UtoipaMethodRouter;
use utoipa_axum::routes;

fn operations() -> [UtoipaMethodRouter<App>; 9] {
    [
        routes!(handlers::crews),
        routes!(handlers::create),
        routes!(handlers::status),
        routes!(handlers::amend),
        routes!(handlers::add_vitals),
        routes!(handlers::activity),
        routes!(handlers::confirmed),
        routes!(handlers::confirmed_case),
        routes!(handlers::confirmed_as_fhir),
    ]
}

pub fn routes() -> impl Iterator<Item = (Method, String, MethodRouter<App>)> {
    operations().into_iter().filter_map(|(_, mut described, handler)| {
        let (path, item) = described.paths.pop_first()?;
        let methods = [(Method::GET, item.get), (Method::POST, item.post), (Method::PATCH, item.patch)];
        let (method, _) = methods.into_iter().find(|(_, operation)| operation.is_some())?;
        Some((method, path, handler))
    })
}

pub async fn describe(State(app): State<App>) -> Json<OpenApi> {
    let mut paths = Paths::new();
    operations().into_iter().for_each(|(_, described, _)| paths.merge(described));
    let refusal = Content::new(Some(Refused::schema()));
    let refusal = ResponseBuilder::new()
        .description("Refused. A 429 or 503 has a Retry-After header, in seconds.")
        .content("application/json", refusal)
        .build();
    for item in paths.paths.values_mut() {
        for operation in [&mut item.get, &mut item.post, &mut item.patch].into_iter().flatten() {
            operation.tags = None;
            operation.responses.responses.insert("default".into(), refusal.clone().into());
        }
    }
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let description = OpenApiBuilder::new()
        .info(Info::new("Hanso", env!("CARGO_PKG_VERSION")))
        .servers(Some([Server::new(app.settings.origin())]))
        .components(Some(ComponentsBuilder::new().security_scheme("token", bearer).build()))
        .paths(paths);
    Json(description.build())
}
