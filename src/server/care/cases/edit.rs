//! The frame around every change to a case.

use super::store::{self, StoredCase};
use super::{messages, surroundings};
use crate::api::Result;
use crate::server::care::connections::webhooks::{self, Event};
use crate::server::care::reports;
use crate::server::platform::token;
use crate::server::records::audit::{Action, Who};
use crate::server::records::{App, Change, Write};
use domain::case::{Case, CaseNumber, CaseState, Recipient, Surroundings};
use domain::report::{Figures, Month};
use domain::rules::urgency::Level;

/// A case, locked and freshly read. Dropping it changes nothing.
pub struct Edit {
    pub write: Write,
    pub stored: StoredCase,
    before: Before,
}

/// To write only what changed.
struct Before {
    state: CaseState,
    recipients: Vec<Recipient>,
    categories: Vec<String>,
    was_on_the_way: bool,
    /// `None` for a case that is being registered.
    figures: Option<Option<Figures>>,
}

impl Edit {
    pub async fn begin(app: &App, number: CaseNumber) -> Result<Edit> {
        let mut write = Write::begin(app).await?;
        store::lock(&mut write, number).await?;
        Edit::within(write, number).await
    }

    /// For a case that `write` has just locked or inserted.
    pub async fn within(mut write: Write, number: CaseNumber) -> Result<Edit> {
        let stored = store::load(&write.app.clone(), write.db(), number).await?;
        let case = &stored.case;
        let figures = (case.version > 1).then(|| case.figures());
        let categories = case.content.log.categories.clone();
        let before = Before {
            state: case.state,
            recipients: case.recipients.clone(),
            categories,
            was_on_the_way: case.is_on_the_way(),
            figures,
        };
        Ok(Edit { write, stored, before })
    }

    pub fn case(&mut self) -> &mut Case {
        &mut self.stored.case
    }

    /// False for a retry of a command that was already carried out.
    pub async fn is_new(&mut self, command: &str) -> Result<bool> {
        store::remember_command(&mut self.write, self.stored.case.number, token::from_client(command)?).await
    }

    /// Gives the case back as it was stored.
    pub fn abandon(mut self) -> StoredCase {
        self.case().version -= 1;
        self.stored
    }

    /// For ranking the case's recipients, and `others` beside them.
    pub async fn surroundings(&mut self, others: &[Recipient]) -> Result<Surroundings> {
        let hospitals = [&self.stored.case.recipients, others];
        surroundings::read(&self.write.app.clone(), self.write.db(), self.stored.region, &hospitals).await
    }

    /// Lets the hospitals of these areas see the case. False if they all could already.
    pub async fn add_areas(&mut self, areas: &[i64]) -> Result<bool> {
        let hospitals = store::hospitals_of_areas(&mut self.write, areas).await?;
        Ok(self.case().add_recipients(hospitals))
    }

    /// False if nobody new was alerted.
    pub async fn alert_circle(&mut self) -> Result<bool> {
        let around = self.surroundings(&[]).await?;
        Ok(self.case().alert_circle(&around))
    }

    /// Saves the case and tells its screens, for a command that is no event in its history.
    pub async fn commit_quietly(mut self) -> Result<StoredCase> {
        let state = self.stored.case.state;
        if state.destination().is_some() && state.destination() != self.before.state.destination() {
            let around = self.surroundings(&[]).await?;
            self.case().judge_destination(&around);
        }
        if state.holder != self.before.state.holder {
            for (event, hospital) in
                [(Event::Withdrawn, self.before.state.holder), (Event::Confirmed, state.holder)]
            {
                if hospital.is_some() {
                    self.tell_systems(event, hospital).await?;
                }
            }
        }
        let Edit { mut write, mut stored, before } = self;
        let was_registered = before.figures.is_some();
        if was_registered && stored.case.content.log.categories != before.categories {
            messages::reroute(&mut write, &stored, &before.categories).await?;
        }
        for news in std::mem::take(&mut stored.case.news) {
            messages::send(&mut write, &stored, news).await?;
        }
        if before.was_on_the_way && !stored.case.is_on_the_way() {
            stored.track = None;
            store::delete_track(&mut write, stored.case.number).await?;
        }

        let case = &stored.case;
        store::save(&mut write, case).await?;
        let figures = case.figures();
        if before.figures.as_ref() != Some(&figures) {
            let month = Month::of(state.registered_at);
            reports::store::put(&mut write, case.number.0, stored.region, month, figures).await?;
        }
        let changed: Vec<_> = case.recipients.iter().filter(|to| !before.recipients.contains(to)).collect();
        store::save_recipients(&mut write, case.number, &changed).await?;
        write.publish(Change::Case(case.number));
        write.commit().await?;
        Ok(stored)
    }

    /// Saves the case with its history and audit entry. `detail` holds codes only.
    pub async fn commit(
        mut self,
        who: &Who,
        action: Action,
        hospital: Option<i64>,
        detail: &str,
    ) -> Result<StoredCase> {
        store::add_history(&mut self.write, &self.stored.case, action, hospital, detail).await?;
        self.write.audit(who, action, self.stored.case.number);
        if matches!(action, Action::Amend | Action::AddVitals) {
            self.tell_systems(Event::Amended, self.stored.case.state.holder).await?;
        }
        self.commit_quietly().await
    }

    async fn tell_systems(&mut self, event: Event, hospital: Option<i64>) -> Result<()> {
        let StoredCase { case, region, .. } = &self.stored;
        webhooks::queue(&mut self.write, event, *region, case.number, case.version, hospital).await
    }
}

/// For a 119 call whose level was settled after the crew had registered the patient.
pub async fn revise_call_level(app: &App, number: CaseNumber, level: Option<Level>) -> Result<()> {
    let mut edit = Edit::begin(app, number).await?;
    edit.case().content.log.call_level = level;
    edit.commit_quietly().await.map(drop)
}
