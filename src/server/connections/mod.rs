//! Other systems: the REST API, FHIR and webhooks.

pub mod fhir;
pub mod openapi;
mod payloads;
pub mod rest;
mod schema;
pub mod tokens;
pub mod webhooks;
