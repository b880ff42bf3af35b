//! A region's open cases, as its dispatchers see them.

use super::store::{self, StoredCase};
use crate::api::Result;
use crate::api::payloads::dispatch::{Console, ConsoleUpdate, OpenCase};
use crate::server::auth::Dispatcher;
use crate::server::care::incidents::{self, Party};
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use domain::case::Answer;

pub async fn open_console(app: &App, dispatcher: &Dispatcher) -> Result<Console> {
    let incidents = incidents::current(app, &Party::Dispatcher(dispatcher.clone())).await?;
    let (mut db, now) = (app.db.read().await?, app.now());
    let numbers = store::open_in_region(&mut db, dispatcher.region(), now).await?;
    let store::Listed { cases, unreadable } = store::load_readable(app, &mut db, &numbers).await?;
    let cases = cases.iter().filter_map(|case| case.open_case(dispatcher)).collect();
    reads::record_later(app, dispatcher.who(), Action::OpenList, format!("regions:{}", dispatcher.region()));
    Ok(Console {
        region: dispatcher.user().account().organisation.clone(),
        cases,
        unreadable,
        incidents: incidents.views,
        has_unreadable_incident: incidents.has_unreadable,
        signed_in_until: Some(dispatcher.user().signed_in_until()),
        now,
    })
}

impl StoredCase {
    fn open_case(&self, dispatcher: &Dispatcher) -> Option<OpenCase> {
        let patient = &self.case.content.patient;
        let mut complaint = patient.findings.complaint.clone();
        self.case.content.chart.names().hide_in(&mut complaint);
        let status = match (self.case.state.holder, self.case.state.agreed) {
            (Some(holder), _) => format!("搬送先確定：{}", self.case.hospital_name(holder)),
            (_, Some(agreed)) => format!("電話で合意：{}", self.case.hospital_name(agreed)),
            _ => format!(
                "搬送先調整中（受入可 {}）",
                self.case.hospitals_where(|to| self.case.answer_of(to) == Some(Answer::Able)).len()
            ),
        };
        (self.region == dispatcher.region() && self.case.state.ending.is_none()).then(|| OpenCase {
            number: self.case.number,
            version: self.case.version,
            registered_at: self.case.state.registered_at,
            patient: format!("{}　{complaint:.60}", patient.findings.age_and_sex()),
            urgency: patient.triage.level(),
            urgency_label: patient.triage.label(),
            crew: self.crew.name.clone(),
            status,
            is_unplaced: self.case.state.is_unplaced(),
            eta: self.case.eta(self.track),
            position: self.track.map(|track| track.position),
            consulting: (self.case.recipients.iter())
                .filter_map(|to| Some((to.name.clone(), self.case.consulting_since(to.hospital)?)))
                .collect(),
            inquiries: self.case.inquiries(),
            hard_from: self.case.hard_from(),
        })
    }

    pub fn update_for_console(&self, dispatcher: &Dispatcher) -> ConsoleUpdate {
        self.open_case(dispatcher).map_or(ConsoleUpdate::Gone(self.case.number), ConsoleUpdate::Case)
    }
}
