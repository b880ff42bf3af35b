//! The frame around every change to a case.

use super::{Asked, Case, store};
use crate::api::Result;
use crate::domain::case_number::CaseNumber;
use crate::domain::report::{Figures, Month};
use crate::server::audit::{Action, Who};
use crate::server::connections::webhooks::{self, Event};
use crate::server::live::Change;
use crate::server::write::Write;
use crate::server::{App, reports, token};

/// A case, locked and freshly read. Dropping it changes nothing.
pub struct Edit {
    pub write: Write,
    pub case: Case,
    /// To write only the recipients that changed.
    stored: Vec<Asked>,
    /// `None` for a case that is being registered.
    stored_figures: Option<Option<Figures>>,
}

impl Edit {
    pub async fn begin(app: &App, number: CaseNumber) -> Result<Edit> {
        let mut write = Write::begin(app).await?;
        store::lock(&mut write, number).await?;
        Edit::within(write, number).await
    }

    /// For a case that `write` has just locked or inserted.
    pub(super) async fn within(mut write: Write, number: CaseNumber) -> Result<Edit> {
        let case = store::load(&write.app.clone(), write.db(), number).await?;
        Ok(Edit {
            write,
            stored: case.recipients.clone(),
            stored_figures: (case.version > 1).then(|| case.figures()),
            case,
        })
    }

    /// False for a retry of a command that was already carried out.
    pub async fn is_new(&mut self, command: &str) -> Result<bool> {
        store::remember_command(&mut self.write, self.case.number, token::from_client(command)?).await
    }

    /// Restarts the wait after which a quiet crew is prompted.
    pub fn hear_from_crew(&mut self) {
        let log = &mut self.case.content.log;
        (log.crew_heard_at, log.prompted_at) = (Some(self.write.now), None);
    }

    /// Gives the case back as it was stored.
    pub fn abandon(self) -> Case {
        Case { version: self.case.version - 1, ..self.case }
    }

    /// Saves the case and tells its screens, for a command that is no event in its history.
    pub async fn commit_quietly(mut self) -> Result<Case> {
        store::save(&mut self.write, &self.case).await?;
        let figures = self.case.figures();
        if self.stored_figures.as_ref() != Some(&figures) {
            let month = Month::of(self.case.state.registered_at);
            reports::store::put(&mut self.write, self.case.number.0, self.case.region, month, figures)
                .await?;
        }
        let changed: Vec<_> =
            self.case.recipients.iter().filter(|asked| !self.stored.contains(asked)).collect();
        store::save_recipients(&mut self.write, &changed).await?;
        self.write.publish(Change::Case(self.case.number));
        self.write.commit().await?;
        Ok(self.case)
    }

    /// Saves the case with its history and audit entry. `detail` holds codes only.
    pub async fn commit(
        mut self,
        who: &Who,
        action: Action,
        hospital: Option<i64>,
        detail: &str,
    ) -> Result<Case> {
        store::add_history(&mut self.write, &self.case, action, hospital, detail).await?;
        self.write.audit(who, action, self.case.number);
        if matches!(action, Action::Amend | Action::AddVitals) {
            let Case { region, number, version, state, .. } = self.case;
            webhooks::queue(&mut self.write, Event::Amended, region, number, version, state.holder).await?;
        }
        self.commit_quietly().await
    }
}
