//! The REST API and FHIR.

mod command;
pub mod fhir;
mod handlers;
pub mod openapi;
mod payloads;
mod scene;
mod schema;
mod warnings;
