use domain::time::Timestamp;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

/// The system's time. Tests move it forward instead of sleeping.
#[derive(Default)]
pub struct Clock {
    ahead: AtomicI64,
}

impl Clock {
    pub fn now(&self) -> Timestamp {
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Timestamp(elapsed.as_millis() as i64) + self.ahead.load(Ordering::Relaxed)
    }

    #[cfg(test)]
    pub fn advance(&self, duration: i64) {
        self.ahead.fetch_add(duration, Ordering::Relaxed);
    }
}
