//! What the server does unasked: widening the search, repeating an unseen alert, and closing a
//! case whose crew has gone quiet.

use super::{Case, Edit, alerting, announce, circle, moves, store};
use crate::api::Result;
use crate::domain::alert::Alert;
use crate::domain::case::{Ending, Move};
use crate::domain::case_number::CaseNumber;
use crate::domain::code::Code;
use crate::domain::time::{HOUR, MINUTE, Timestamp};
use crate::server::App;
use crate::server::audit::{Action, Who};
use crate::server::live::Change;
use crate::server::write::Write;

const REPEAT_AFTER: i64 = MINUTE;
const MOST_REPEATS: u32 = 3;
const QUIET_WHILE_SEEKING: i64 = 30 * MINUTE;
/// A crew with a destination is driving or treating, and has less reason to touch its phone.
const QUIET_WITH_DESTINATION: i64 = 2 * HOUR;
const TO_ANSWER_PROMPT: i64 = 15 * MINUTE;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    Widen,
    Repeat,
    Prompt,
    Lapse,
}

impl Case {
    pub(super) fn lapses_at(&self) -> Option<Timestamp> {
        self.content.log.prompted_at.filter(|_| self.state.ending.is_none()).map(|at| at + TO_ANSWER_PROMPT)
    }

    pub(super) fn due_at(&self) -> Option<Timestamp> {
        self.next_timer().map(|(at, _)| at)
    }

    /// Hospitals that were asked to take the patient and have not looked.
    fn unseen_by(&self) -> Vec<i64> {
        self.hospitals_where(|asked| {
            matches!(asked.alert, Some(Alert::NewCase | Alert::Reopened | Alert::Worsened))
        })
    }

    fn next_timer(&self) -> Option<(Timestamp, Timer)> {
        if self.state.ending.is_some() {
            return None;
        }
        let log = &self.content.log;
        let may_repeat = self.is_critical() && self.state.is_unplaced() && !self.unseen_by().is_empty();
        let repeat = log.alerted.filter(|(_, repeats)| may_repeat && *repeats < MOST_REPEATS);
        let quiet = if self.state.is_unplaced() { QUIET_WHILE_SEEKING } else { QUIET_WITH_DESTINATION };
        let prompt = (log.crew_heard_at.unwrap_or(self.state.registered_at) + quiet, Timer::Prompt);
        let closing = self.lapses_at().map_or(prompt, |at| (at, Timer::Lapse));
        repeat
            .map(|(at, _)| (at + REPEAT_AFTER, Timer::Repeat))
            .into_iter()
            .chain(self.widens_at().map(|at| (at, Timer::Widen)))
            .chain([closing])
            .min()
    }
}

pub async fn run_due(app: &App) -> Result<()> {
    let due = store::due(&mut *app.db.read().await?, app.now()).await?;
    for number in due {
        // A fault is logged where it happens, and one case must not hold up the others.
        if run_all(app, number).await.is_err() {
            _ = give_up_if_damaged(app, number).await;
        }
    }
    Ok(())
}

async fn run_all(app: &App, number: CaseNumber) -> Result<()> {
    while run(app, number).await? {}
    Ok(())
}

/// It would otherwise fail every second until it is erased, and hide other faults.
async fn give_up_if_damaged(app: &App, number: CaseNumber) -> Result<()> {
    if !store::is_damaged(app, number).await? {
        return Ok(());
    }
    tracing::error!("{number} is damaged, so its timers are stopped");
    let mut write = Write::begin(app).await?;
    store::stop_timers(&mut write, number).await?;
    // It cannot be delivered, so every screen takes a new snapshot, which names it.
    write.publish(Change::Case(number));
    write.commit().await
}

/// False when nothing was due.
async fn run(app: &App, number: CaseNumber) -> Result<bool> {
    let mut edit = Edit::begin(app, number).await?;
    let now = edit.write.now;
    // Looked at again under the lock: a crew, a hospital or another server may have acted since.
    let Some((_, timer)) = edit.case.next_timer().filter(|(at, _)| *at <= now) else {
        // The region's settings may have moved it.
        return edit.commit_quietly().await.map(|_| false);
    };
    let (action, detail) = match timer {
        Timer::Widen => circle::widen(&mut edit).await.map(|()| (Action::Widen, ""))?,
        Timer::Repeat => {
            let (unseen, repeats) =
                (edit.case.unseen_by(), edit.case.content.log.alerted.map_or(0, |(_, repeats)| repeats));
            announce::request(&mut edit, &unseen, "【再通知】緊急の患者が未確認です").await?;
            alerting::raise(&mut edit, &unseen, Alert::NewCase).await?;
            edit.case.content.log.alerted = Some((now, repeats + 1));
            (Action::Remind, "hospitals")
        }
        Timer::Prompt => {
            edit.case.content.log.prompted_at = Some(now);
            announce::prompt(&mut edit, now + TO_ANSWER_PROMPT).await?;
            (Action::Remind, "crew")
        }
        Timer::Lapse => {
            moves::make(&mut edit, Move::End(Ending::Lapsed)).await?;
            announce::lapse(&mut edit).await?;
            (Action::End, Ending::Lapsed.code())
        }
    };
    let who = Who { region: Some(edit.case.region), ..Who::system() };
    edit.commit(&who, action, None, detail).await.map(|case| case.due_at().is_some_and(|at| at <= now))
}
