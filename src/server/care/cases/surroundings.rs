//! Reads what a ranking depends on besides the case.

use crate::api::Result;
use crate::server::care::rules::standards;
use crate::server::care::{alerts, availability};
use crate::server::platform::db::Connection;
use crate::server::records::App;
use domain::case::{Recipient, Surroundings};

pub async fn read(
    app: &App,
    db: &mut Connection,
    region: i64,
    hospitals: &[&[Recipient]],
) -> Result<Surroundings> {
    let now = app.now();
    let ids: Vec<i64> = hospitals.iter().copied().flatten().map(|to| to.hospital).collect();
    let (standard, is_approved) = standards::current(app, db, region).await?.unzip();
    Ok(Surroundings {
        moment: standards::moment(now),
        standard,
        is_approved: is_approved == Some(true),
        loads: availability::loads(db, &ids, now).await?,
        unreachable: alerts::unreachable(app, db, &ids).await?,
    })
}
