//! The REST API's operations. One table gives both the routes and the OpenAPI description.

use super::fhir::Bundle;
use super::payloads::{Changes, NewCase};
use super::rest::{self, LARGEST_PAGE, USUAL_PAGE};
use super::schema::{Schema, object};
use crate::api::{ErrorCode, Result};
use crate::domain::code::Code;
use crate::domain::form::Field;
use crate::server::App;
use crate::server::auth::api_token::Scope;
use axum::Json;
use axum::extract::State;
use axum::handler::Handler;
use axum::http::Method;
use axum::routing::{MethodFilter, MethodRouter, on};
use serde_json::{Value, json};

pub struct Operation {
    pub method: Method,
    pub path: &'static str,
    pub handler: MethodRouter<App>,
    description: Value,
}

/// What a handler answers with, read from its signature.
trait Answers<Arguments> {
    fn content() -> Value;
}

trait Content {
    fn content() -> Value;
}

impl<T: Schema> Content for Json<T> {
    fn content() -> Value {
        json!({ "application/json": { "schema": T::schema() } })
    }
}

impl Content for Bundle {
    fn content() -> Value {
        json!({ "application/fhir+json": { "schema": { "type": "object", "description": "A FHIR R4 Bundle" } } })
    }
}

macro_rules! answers {
    ($(($($argument:ident),+)),+) => {$(
        impl<F: Fn($($argument),+) -> Fut, Fut: Future<Output = Result<R>>, R: Content, $($argument),+>
            Answers<($($argument,)+)> for F
        {
            fn content() -> Value {
                R::content()
            }
        }
    )+};
}
answers!((A, B), (A, B, C), (A, B, C, D));

fn error() -> Value {
    let field = object(
        "FieldError",
        &[("field", "", Field::schema(), true), ("message", "", String::schema(), true)],
    );
    let fields = [
        ("code", "", ErrorCode::schema(), true),
        ("message", "In Japanese, for people.", String::schema(), true),
        ("fields", "", json!({ "type": "array", "items": field }), true),
    ];
    json!({ "description": "Refused", "content": { "application/json": { "schema": object("Error", &fields) } } })
}

fn operation<T: 'static, A, H: Handler<T, App> + Answers<A>>(
    method: Method,
    path: &'static str,
    scope: Scope,
    summary: &str,
    handler: H,
) -> Operation {
    let description = json!({
        "summary": summary,
        "security": [{ "token": [scope.code()] }],
        "parameters": [],
        "responses": { "200": { "description": "Done", "content": H::content() }, "default": error() },
    });
    let handler = on(MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET), handler);
    let operation = Operation { method, path, handler, description };
    match path.contains("{number}") {
        true => operation
            .with(json!({ "name": "number", "in": "path", "required": true, "schema": i64::schema() })),
        false => operation,
    }
}

impl Operation {
    fn with(mut self, parameter: Value) -> Operation {
        self.description["parameters"].as_array_mut().into_iter().for_each(|all| all.push(parameter.clone()));
        self
    }

    fn taking<T: Schema>(mut self) -> Operation {
        self.description["requestBody"] =
            json!({ "required": true, "content": <Json<T> as Content>::content() });
        let description = "Different for each command. Sending the same key and body again changes nothing.";
        self.with(json!({
            "name": "Idempotency-Key", "in": "header", "required": true, "description": description,
            "schema": String::schema()
        }))
    }

    fn paged(self) -> Operation {
        let limit =
            json!({ "type": "integer", "minimum": 1, "maximum": LARGEST_PAGE, "default": USUAL_PAGE });
        self.with(json!({ "name": "limit", "in": "query", "schema": limit })).with(json!({
            "name": "before", "in": "query", "description": "The previous page's `next`.",
            "schema": i64::schema()
        }))
    }
}

#[rustfmt::skip]
pub fn operations() -> Vec<Operation> {
    use Scope::*;
    const GET: Method = Method::GET;
    vec![
        operation(GET, "/api/v1/crews", Cases, "List the department's crews", rest::crews),
        operation(Method::POST, "/api/v1/cases", Cases, "Register a patient and alert hospitals", rest::create)
            .taking::<NewCase>(),
        operation(GET, "/api/v1/cases/{number}", Cases, "Read the hospitals' answers", rest::status),
        operation(Method::PATCH, "/api/v1/cases/{number}", Cases, "Correct or add to a case", rest::amend)
            .taking::<Changes>(),
        operation(Method::POST, "/api/v1/cases/{number}/vitals", Cases, "Add a set of vital signs", rest::add_vitals)
            .taking::<Changes>(),
        operation(GET, "/api/v1/activity", Activity, "List the department's activity records", rest::activity)
            .paged(),
        operation(GET, "/api/v1/confirmed", Confirmed, "List the cases that the hospital confirmed", rest::confirmed)
            .paged(),
        operation(GET, "/api/v1/confirmed/{number}", Confirmed, "Read a confirmed case", rest::confirmed_case),
        operation(GET, "/api/v1/confirmed/{number}/fhir", Confirmed, "Read a confirmed case as FHIR", rest::confirmed_as_fhir),
    ]
}

pub async fn describe(State(app): State<App>) -> Json<Value> {
    let mut paths = json!({});
    for Operation { method, path, description, .. } in operations() {
        paths[path][method.as_str().to_lowercase()] = description;
    }
    Json(json!({
        "openapi": "3.1.0",
        "info": { "title": "Hanso", "version": env!("CARGO_PKG_VERSION") },
        "servers": [{ "url": app.settings.origin() }],
        "components": { "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } } },
        "paths": paths,
    }))
}
