//! Auditing what changes nothing else, such as opening a case.

use super::audit::{Action, Entry, Who};
use super::{App, Write};
use crate::api::Result;

/// Records a read. Call it before handing over what was read.
pub async fn record(app: &App, who: &Who, action: Action, subject: impl ToString) -> Result<()> {
    let subject = subject.to_string();
    let mut write = Write::begin(app).await?;
    write.audit(who, action, subject);
    write.commit().await
}

/// Like [`record`], for a read too frequent to wait for. The entry joins the next batch.
pub fn record_later(app: &App, who: &Who, action: Action, subject: impl ToString) {
    app.audit_batch.add(Entry::new(app.now(), who, action, subject));
}

pub async fn flush(app: &App) -> Result<()> {
    while !app.audit_batch.is_empty() {
        let mut write = Write::begin(app).await?;
        let entries = app.audit_batch.take(100);
        write.audit_all(entries.clone());
        if let Err(error) = write.commit().await {
            // They may have been stored after all, but twice is better than never.
            entries.into_iter().for_each(|entry| app.audit_batch.add(entry));
            return Err(error);
        }
    }
    Ok(())
}
