//! The one shape of a write: state, messages and audit entries in one transaction; commit; publish.

use super::message::Channel;
use super::{App, Change, audit};
use crate::api::Result;
use crate::server::platform::db::Connection;
use crate::server::platform::{deadline, fault};
use domain::time::Timestamp;
use sqlx::{Any, Transaction};

const PATIENCE_SECONDS: u64 = 20;

/// Dropping it rolls everything back.
pub struct Write {
    pub app: App,
    pub now: Timestamp,
    transaction: Transaction<'static, Any>,
    entries: Vec<audit::Entry>,
    changes: Vec<Change>,
    /// Those with a message to send once this commits.
    pub(super) channels: Vec<Channel>,
}

impl Write {
    pub async fn begin(app: &App) -> Result<Write> {
        let transaction = deadline::within(PATIENCE_SECONDS, async { Ok(app.db.begin().await?) }).await?;
        Ok(Write {
            app: app.clone(),
            now: app.now(),
            transaction,
            entries: Vec::new(),
            changes: Vec::new(),
            channels: Vec::new(),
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

    pub async fn commit(self) -> Result<()> {
        let app = self.app.clone();
        // On its own task: a client that hangs up or runs out of time cancels its request, and that
        // must not fall between the commit and telling the screens.
        let task = tokio::spawn(async move {
            // PostgreSQL tells the screens by itself, so a silent connection can be given up on.
            let patience = if self.app.db.is_postgres { PATIENCE_SECONDS } else { u64::MAX };
            deadline::within(patience, self.store_and_publish()).await
        });
        let committed = deadline::within(PATIENCE_SECONDS, async { task.await.map_err(fault)? }).await;
        committed.inspect_err(|_| app.health.note_write(false))
    }

    async fn store_and_publish(mut self) -> Result<()> {
        self.app.hub.notify_servers(&mut self.transaction, &self.changes).await?;
        audit::append(&self.app.keys, &mut self.transaction, &self.entries).await?;
        self.transaction.commit().await?;
        if !self.app.db.is_postgres {
            self.changes.into_iter().for_each(|change| self.app.hub.publish(change));
        }
        self.channels.into_iter().for_each(|channel| self.app.queued[channel as usize].notify_one());
        Ok(())
    }
}
