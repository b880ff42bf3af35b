//! The one shape of a write: state, messages and audit entries in one transaction; commit; publish.

use super::db::Connection;
use super::live::{self, Change};
use super::{App, audit, fault};
use crate::api::Result;
use crate::domain::time::Timestamp;
use sqlx::{Any, Transaction};

/// Dropping it rolls everything back.
pub struct Write {
    pub app: App,
    pub now: Timestamp,
    transaction: Transaction<'static, Any>,
    entries: Vec<audit::Entry>,
    changes: Vec<Change>,
    pub(super) has_messages: bool,
}

impl Write {
    pub async fn begin(app: &App) -> Result<Write> {
        let transaction = app.db.begin().await?;
        Ok(Write {
            app: app.clone(),
            now: app.now(),
            transaction,
            entries: Vec::new(),
            changes: Vec::new(),
            has_messages: false,
        })
    }

    pub fn db(&mut self) -> &mut Connection {
        &mut self.transaction
    }

    pub fn audit(&mut self, who: &audit::Who, action: audit::Action, subject: impl ToString) {
        self.entries.push(audit::Entry::new(self.now, who, action, subject));
    }

    pub fn audit_all(&mut self, entries: Vec<audit::Entry>) {
        self.entries.extend(entries);
    }

    pub fn publish(&mut self, change: Change) {
        self.changes.push(change);
    }

    pub async fn commit(mut self) -> Result<()> {
        // On its own task: a client that hangs up cancels its request, and that must not fall
        // between the commit and telling the screens.
        let committed = tokio::spawn(async move {
            live::tell_other_servers(&self.app, &mut self.transaction, &self.changes).await?;
            audit::append(&self.app.keys, &mut self.transaction, &self.entries).await?;
            self.transaction.commit().await?;
            if self.has_messages {
                self.app.senders.wake();
            }
            self.changes.into_iter().for_each(|change| self.app.hub.publish(change));
            Ok(())
        });
        committed.await.map_err(fault)?
    }
}
