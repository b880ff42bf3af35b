//! A hospital pauses, resumes or says how it stands tonight, and the cases that wait on it are looked at again.

use super::edit::Edit;
use super::store;
use crate::api::Result;
use crate::api::payloads::availability::Availability;
use crate::server::auth::Staff;
use crate::server::care::{availability, tonight};
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Change, Write};
use domain::case::{CaseNumber, Reason};
use domain::rules::availability::Tonight;

/// Pauses one category, or with an empty name everything. Zero minutes ends the pause.
pub async fn pause(
    app: &App,
    staff: &Staff,
    category: &str,
    reason: Reason,
    minutes: u32,
) -> Result<Availability> {
    let mut write = Write::begin(app).await?;
    availability::save_pause(&mut write, staff, category, reason, minutes).await?;
    commit_and_rank_again(app, write, staff).await?;
    availability::for_staff(app, staff).await
}

pub async fn say_tonight(app: &App, staff: &Staff, said: &Tonight) -> Result<()> {
    let mut write = Write::begin(app).await?;
    tonight::save(&mut write, staff, said).await?;
    commit_and_rank_again(app, write, staff).await
}

async fn commit_and_rank_again(app: &App, mut write: Write, staff: &Staff) -> Result<()> {
    let waiting = store::unplaced_at(write.db(), staff.hospital(), app.now()).await?;
    // Their boards are ranked afresh on delivery.
    waiting.iter().for_each(|number| write.publish(Change::Case(*number)));
    write.commit().await?;
    for number in waiting {
        // A fault is logged where it happens, and the case's own timer still widens its circle.
        _ = alert_the_next(app, number).await;
    }
    Ok(())
}

async fn alert_the_next(app: &App, number: CaseNumber) -> Result<()> {
    let mut edit = Edit::begin(app, number).await?;
    if edit.alert_circle().await? {
        let who = Who { region: Some(edit.stored.region), ..Who::system() };
        edit.commit(&who, Action::Widen, None, "pause").await?;
    }
    Ok(())
}
