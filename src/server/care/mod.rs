//! The use cases, a module for each noun, each with its own SQL.

pub mod alerts;
pub mod ambulance;
pub mod announcement;
pub mod audit_search;
pub mod availability;
pub mod calls;
pub mod cases;
pub mod connections;
pub mod directory;
pub mod incidents;
pub mod living;
pub mod media;
pub mod message_log;
pub mod notices;
pub mod privacy_policy;
pub mod reports;
pub mod routing;
pub mod rules;
pub mod tonight;
