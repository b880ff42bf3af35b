//! Where an ambulance is on its way. It is kept beside the case, and is no change to it.

use super::store;
use crate::api::Result;
use crate::server::auth::CaseCrew;
use crate::server::records::{App, Change, Write};
use domain::eta::Track;
use domain::place::{Fix, Position};

/// Whether the case now has a fresh position, which may be from the crew's other phone.
pub async fn report_position(app: &App, crew: &CaseCrew, position: Position, fix: Fix) -> Result<bool> {
    let number = crew.case();
    app.limits.positions.check(&number.0)?;
    let mut write = Write::begin(app).await?;
    // Or a position could slip in behind the arrival that deletes it.
    store::hold(&mut write, number).await?;
    let stored = store::load(app, write.db(), number).await?;
    if !stored.case.is_on_the_way() {
        return Ok(false);
    }
    let Some(track) = Track::after(stored.track, position, fix, write.now) else {
        return Ok(stored.track.is_some_and(|last| last.is_fresh(write.now)));
    };
    store::save_track(&mut write, number, &track).await?;
    write.publish(Change::Position(number));
    write.commit().await?;
    Ok(true)
}
