//! Tests through real HTTP and a real database: SQLite, or PostgreSQL when `HANSO_TEST_POSTGRES` is set.

mod access;
mod administration;
mod alerts;
mod amendments;
mod audit;
mod cases;
mod connections;
mod dispatch;
mod endings;
mod guards;
mod import;
mod incidents;
mod limits;
mod live;
mod messages;
mod passwords;
mod photos;
mod privacy;
mod registration;
mod reports;
mod selection;
mod senders;
mod sessions;
mod support;
mod upkeep;
