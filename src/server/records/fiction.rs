//! Tells the messages of the demo's living region, which are never sent, from a visitor's.

use super::{Kind, Write};
use crate::api::Result;
use crate::server::platform::db::query;
use domain::case::CaseNumber;

/// Kept among a case's commands. A client's command is never this short.
const MARK: &str = "living";

tokio::task_local! {
    static ACTING: ();
}

/// Nothing that `work` queues is sent, nor is anything later about a case that it registers.
pub async fn acting<T>(work: impl Future<Output = T>) -> T {
    ACTING.scope((), work).await
}

fn is_acting() -> bool {
    ACTING.try_with(|_| ()).is_ok()
}

/// Stored, because a case's timers go on after a stop or a restart, and on other servers.
pub async fn mark_if_acting(write: &mut Write, case: CaseNumber) -> Result<()> {
    if is_acting() {
        let mark = query("INSERT INTO case_commands (case_id, command) VALUES ($1, $2)");
        mark.bind(case).bind(MARK).execute(write.db()).await?;
    }
    Ok(())
}

/// Whether a message that is being queued belongs to the living region.
pub(super) async fn owns(write: &mut Write, about: Option<CaseNumber>) -> Result<bool> {
    match about {
        _ if is_acting() => Ok(true),
        Some(case) if write.app.kind == Kind::Demo => {
            let mark = query("SELECT case_id FROM case_commands WHERE case_id = $1 AND command = $2");
            Ok(mark.bind(case).bind(MARK).fetch_optional(write.db()).await?.is_some())
        }
        _ => Ok(false),
    }
}
