//! The REST API and FHIR.

pub mod fhir;
mod handlers;
pub mod openapi;
mod payloads;
mod schema;
