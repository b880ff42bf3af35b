//! The practice environment. Its routes exist only when the database is marked as a demo.

pub mod enter;
pub mod front;
pub mod inbox;
pub mod living;
