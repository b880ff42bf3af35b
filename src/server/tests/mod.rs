//! Tests through real HTTP and a real database: SQLite, or PostgreSQL when `HANSO_TEST_POSTGRES` is set.

mod access;
mod cases;
mod guards;
mod live;
mod photos;
mod privacy;
mod registration;
mod sessions;
mod support;
