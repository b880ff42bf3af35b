//! The frame around every change to a case.

use super::{Case, store};
use crate::api::Result;
use crate::domain::case_number::CaseNumber;
use crate::server::audit::{Action, Who};
use crate::server::live::Change;
use crate::server::write::Write;
use crate::server::{App, token};

/// A case, locked and freshly read. Dropping it changes nothing.
pub struct Edit {
    pub write: Write,
    pub case: Case,
}

impl Edit {
    pub async fn begin(app: &App, number: CaseNumber) -> Result<Edit> {
        let mut write = Write::begin(app).await?;
        store::lock(&mut write, number).await?;
        let case = store::load(app, write.db(), number).await?;
        Ok(Edit { write, case })
    }

    /// False for a retry of a command that was already carried out.
    pub async fn is_new(&mut self, command: &str) -> Result<bool> {
        store::remember_command(&mut self.write, self.case.number, token::from_client(command)?).await
    }

    /// Gives the case back as it was stored.
    pub fn abandon(self) -> Case {
        Case { version: self.case.version - 1, ..self.case }
    }

    /// For a command that changed nothing but must be remembered.
    pub async fn commit_unchanged(self) -> Result<Case> {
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
        store::save(&mut self.write, &self.case).await?;
        store::add_history(&mut self.write, &self.case, action, hospital, detail).await?;
        self.write.audit(who, action, self.case.number);
        self.write.publish(Change::Case(self.case.number));
        self.write.commit().await?;
        Ok(self.case)
    }
}
