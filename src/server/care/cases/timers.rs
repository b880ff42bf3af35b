//! Runs the cases' timers as they come due.

use super::edit::Edit;
use super::store;
use crate::api::Result;
use crate::server::care::directory::areas;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Change, Write};
use domain::case::{CaseNumber, Ending, Timer};
use domain::code::Code;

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

/// False when nothing more is due.
async fn run(app: &App, number: CaseNumber) -> Result<bool> {
    let mut edit = Edit::begin(app, number).await?;
    let now = edit.write.now;
    // Looked at again under the lock: a crew, a hospital or another server may have acted since.
    let Some(timer) = edit.case().timer_due(now) else {
        // The region's settings may have moved it.
        return edit.commit_quietly().await.map(|_| false);
    };
    match timer {
        Timer::Widen => widen(&mut edit).await?,
        Timer::Repeat => edit.case().repeat_request(now),
        Timer::Consult => edit.case().remind_consulting(now)?,
        Timer::Prompt => edit.case().prompt_crew(now),
        Timer::Lapse => edit.case().lapse(now)?,
    }
    let (action, detail) = match timer {
        Timer::Widen => (Action::Widen, ""),
        Timer::Repeat => (Action::Remind, "hospitals"),
        Timer::Consult => (Action::Remind, "consult"),
        Timer::Prompt => (Action::Remind, "crew"),
        Timer::Lapse => (Action::End, Ending::Lapsed.code()),
    };
    let who = Who { region: Some(edit.stored.region), ..Who::system() };
    Ok(edit.commit(&who, action, None, detail).await?.case.timer_due(now).is_some())
}

pub(super) async fn widen(edit: &mut Edit) -> Result<()> {
    let of_region = areas::of_region(edit.write.db(), edit.stored.region).await?;
    let of_region = store::hospitals_of_areas(&mut edit.write, &of_region).await?;
    let neighbours = areas::neighbours(edit.write.db(), edit.stored.case.area).await?;
    let of_neighbours = store::hospitals_of_areas(&mut edit.write, &neighbours).await?;
    let around = edit.surroundings(&[&of_region[..], &of_neighbours].concat()).await?;
    edit.case().widen(&around, of_region, of_neighbours);
    Ok(())
}
