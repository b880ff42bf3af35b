//! Reading cases. Every opening is audited.

use super::store::{self, StoredCase};
use crate::api::payloads::crew::{Board, CrewCase, CrewUpdate};
use crate::api::payloads::hospital::{CaseView, Desk};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{BoardLink, CaseCrew, Staff};
use crate::server::care::incidents::{self, Party};
use crate::server::care::{alerts, notices};
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use domain::case::CaseNumber;

pub async fn open_desk(app: &App, staff: &Staff) -> Result<Desk> {
    let incidents = incidents::current(app, &Party::Hospital(staff.clone())).await?;
    let now = app.now();
    let mut db = app.db.read().await?;
    let store::Listed { cases, unreadable } =
        store::load_for_list(app, &mut db, staff.hospital(), now).await?;
    reads::record_later(app, staff.who(), Action::OpenList, format!("hospital:{}", staff.hospital()));
    Ok(Desk {
        hospital_id: staff.hospital(),
        hospital: staff.user().account().organisation.clone(),
        cases: cases.iter().filter_map(|case| case.row(staff, now).ok()).collect(),
        unreadable,
        incidents: incidents.views,
        has_unreadable_incident: incidents.has_unreadable,
        muted: alerts::muted(&mut db, staff.hospital()).await?,
        notices: notices::current(app, &mut db, staff.hospital()).await?,
        signed_in_until: Some(staff.user().signed_in_until()),
        now,
    })
}

pub async fn open_as_hospital(app: &App, staff: &Staff, number: CaseNumber) -> Result<CaseView> {
    let case = store::load(app, &mut *app.db.read().await?, number).await?;
    let mut view = case.view(staff, app.now());
    if let Ok(CaseView::Candidate { detail } | CaseView::Holder { detail, .. }) = &mut view {
        let hospitals: Vec<i64> = case.hospitals().collect();
        let unreachable = alerts::unreachable(app, &mut *app.db.read().await?, &hospitals).await?;
        for to in &mut detail.recipients {
            to.is_unreachable = to.seen_at.is_none() && unreachable.contains(&to.hospital.id);
        }
    }
    reads::record(app, staff.who(), if view.is_ok() { Action::Open } else { Action::OpenRefused }, number)
        .await?;
    view
}

/// `None` for a damaged case, which must not cut the phone off from its others.
pub async fn load_as_crew(app: &App, crew: &CaseCrew) -> Result<Option<StoredCase>> {
    reads::record_later(app, &crew.who(), Action::Open, crew.case());
    Ok(store::load_readable(app, &mut *app.db.read().await?, &[crew.case()]).await?.cases.pop())
}

pub async fn open_as_crew(app: &App, crew: &CaseCrew) -> Result<CrewCase> {
    load_as_crew(app, crew).await?.ok_or(ErrorCode::Unavailable)?.for_crew(app, crew).await
}

pub async fn open_all_as_crew(app: &App, crews: &[CaseCrew]) -> Result<CrewUpdate> {
    let mut cases = Vec::new();
    for crew in crews {
        if let Some(case) = load_as_crew(app, crew).await? {
            cases.push(case.for_crew(app, crew).await?);
        }
    }
    Ok(CrewUpdate::Snapshot(cases))
}

pub async fn open_board(app: &App, link: &BoardLink) -> Result<Board> {
    let case = store::load(app, &mut *app.db.read().await?, link.case()).await?;
    Ok(case.board(app).await?.0)
}
