//! The HTTP surface: routes, guards, streams, plain pages and the REST API.

pub mod assets;
mod cannot_start;
mod cleaning;
mod guards;
pub mod live;
pub mod monitoring;
mod pages;
mod photos;
mod pwa;
mod render;
mod rest;
pub mod routes;
mod status;
mod twilio;
mod videos;
