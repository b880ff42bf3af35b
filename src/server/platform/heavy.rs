//! Work that keeps a core busy: images, password hashes and spreadsheets.

use super::fault;
use crate::api::{ErrorCode, Result};
use std::sync::LazyLock;
use std::time::Duration;
use tokio::sync::Semaphore;

/// Past this, the client is told to try again, which frees the memory its request holds.
const LONGEST_WAIT: Duration = Duration::from_secs(15);

/// At most half the cores, so that this work cannot hold up live delivery.
static TURNS: LazyLock<Semaphore> = LazyLock::new(|| {
    Semaphore::new(std::thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2)))
});

pub async fn run<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let turn = tokio::time::timeout(LONGEST_WAIT, TURNS.acquire()).await.map_err(|_| ErrorCode::TooMany)?;
    let (finish, finished) = tokio::sync::oneshot::channel();
    // On a thread of its own, since one that has lowered its priority cannot raise it again.
    let started = std::thread::Builder::new().name("heavy".into()).spawn(move || {
        let _turn = turn;
        // Elsewhere this would apply to the whole process.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::nice(5);
        _ = finish.send(work());
    });
    started.map_err(fault)?;
    finished.await.map_err(fault)?
}
