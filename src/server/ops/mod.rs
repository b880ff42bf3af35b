//! Running an installation: the command line, the demo, backups, keys and jobs.

pub(super) mod backup;
pub mod cli;
pub(super) mod demo;
pub(super) mod installation;
mod jobs;
pub(super) mod rotation;
pub(super) mod server;
