use super::metrics::METRICS;
use crate::api::{ApiError, ErrorCode};

/// Logs a fault of ours and tells the user to ring instead. `cause` must hold no patient content.
pub fn fault(cause: impl std::fmt::Display) -> ApiError {
    tracing::error!("{cause}");
    METRICS.faults.inc();
    ErrorCode::Unavailable.into()
}
