//! A region's open cases, as its dispatchers see them.

use super::{Case, store};
use crate::api::Result;
use crate::api::dispatch::{Console, ConsoleUpdate, OpenCase};
use crate::domain::case::Answer;
use crate::domain::time::{MINUTE, Timestamp};
use crate::server::App;
use crate::server::audit::{self, Action};
use crate::server::auth::Dispatcher;
use crate::server::incidents::{self, Party};

pub async fn open_console(app: &App, dispatcher: &Dispatcher) -> Result<Console> {
    let incidents = incidents::current(app, &Party::Dispatcher(dispatcher.clone())).await?;
    let (mut db, now) = (app.db.read().await?, app.now());
    let numbers = store::open_in_region(&mut db, dispatcher.region(), now).await?;
    let store::Listed { cases, unreadable } = store::load_readable(app, &mut db, &numbers).await?;
    let cases = cases.iter().filter_map(|case| case.open_case(dispatcher)).collect();
    audit::record_later(app, dispatcher.who(), Action::OpenList, format!("regions:{}", dispatcher.region()));
    Ok(Console {
        region: dispatcher.user().account().organisation.clone(),
        cases,
        unreadable,
        incidents: incidents.views,
        has_unreadable_incident: incidents.has_unreadable,
        now,
    })
}

impl Case {
    pub fn region(&self) -> i64 {
        self.region
    }

    /// Calls made, and hospitals that refused on the screen and so were never rung.
    pub(super) fn inquiries(&self) -> usize {
        let calls = || self.calls_made();
        let refusals = self.recipients.iter().filter(|asked| asked.answer == Some(Answer::Unable));
        calls().count()
            + refusals.filter(|asked| !calls().any(|call| call.hospital == asked.hospital_id)).count()
    }

    /// 搬送困難事案: enough inquiries, and long enough on scene, counted from when the form was filled in.
    pub(super) fn hard_from(&self) -> Option<Timestamp> {
        let from = self.content.entered_at + self.policy.hard_after_minutes * MINUTE;
        let left_sooner = self.content.log.progress.left_scene_at.is_some_and(|left| left < from);
        (self.inquiries() as i64 >= self.policy.hard_after_inquiries && !left_sooner).then_some(from)
    }

    fn open_case(&self, dispatcher: &Dispatcher) -> Option<OpenCase> {
        let patient = &self.content.patient;
        let mut complaint = patient.findings.complaint.clone();
        patient.identity.hide_in(&mut complaint);
        let status = match (self.state.holder, self.state.agreed) {
            (Some(holder), _) => format!("搬送先確定：{}", self.hospital_name(holder)),
            (_, Some(agreed)) => format!("電話で合意：{}", self.hospital_name(agreed)),
            _ => format!(
                "搬送先調整中（受入可 {}）",
                self.hospitals_where(|asked| self.answer_of(asked) == Some(Answer::Able)).len()
            ),
        };
        (self.region == dispatcher.region() && self.state.ending.is_none()).then(|| OpenCase {
            number: self.number,
            version: self.version,
            registered_at: self.state.registered_at,
            patient: format!("{}　{complaint:.60}", patient.findings.age_and_sex()),
            urgency: patient.triage.level(),
            urgency_label: patient.triage.label(),
            crew: self.crew.name.clone(),
            status,
            is_unplaced: self.state.is_unplaced(),
            inquiries: self.inquiries(),
            hard_from: self.hard_from(),
        })
    }

    pub fn update_for_console(&self, dispatcher: &Dispatcher) -> ConsoleUpdate {
        self.open_case(dispatcher).map_or(ConsoleUpdate::Gone(self.number), ConsoleUpdate::Case)
    }
}
