//! The one shape of a write: state, messages and audit entries in one transaction; commit; publish.

use super::db::Connection;
use super::live::{self, Change};
use super::messages::Channel;
use super::{App, audit, deadline, fault};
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
    /// Those with a message to send once this commits.
    pub(super) channels: Vec<Channel>,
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
        let Write { app, mut transaction, entries, changes, channels, .. } = self;
        // On its own task: a client that hangs up cancels its request, and that must not fall
        // between the commit and telling the screens.
        let committed = tokio::spawn(async move {
            let stored = deadline::within(20, async {
                live::tell_other_servers(&app, &mut transaction, &changes).await?;
                audit::append(&app.keys, &mut transaction, &entries).await?;
                Ok(transaction.commit().await?)
            });
            if let Err(error) = stored.await {
                app.health.note_write(false);
                // With the answer lost on its way back, PostgreSQL may have committed after all.
                if app.db.is_postgres && !changes.is_empty() {
                    app.hub.close_all();
                }
                return Err(error);
            }
            changes.into_iter().for_each(|change| app.hub.publish(change));
            channels.into_iter().for_each(|channel| app.senders.queued(channel).notify_one());
            Ok(())
        });
        committed.await.map_err(fault)?
    }
}
