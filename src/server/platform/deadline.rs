//! Turns a hang or a panic into an error, so that a user is told to ring and a job lives to try again.

use super::fault;
use crate::api::{ErrorCode, Result};
use futures::FutureExt;
use std::panic::AssertUnwindSafe;
use std::time::Duration;

/// TCP alone takes a quarter of an hour to notice a database that has gone silent.
pub async fn within<T>(seconds: u64, work: impl Future<Output = Result<T>>) -> Result<T> {
    match tokio::time::timeout(Duration::from_secs(seconds), AssertUnwindSafe(work).catch_unwind()).await {
        Ok(Ok(finished)) => finished,
        // The panic hook has logged it.
        Ok(Err(_)) => Err(ErrorCode::Unavailable.into()),
        Err(_) => Err(fault(format!("gave up after {seconds} seconds; is the database answering?"))),
    }
}
