//! Passes changes between servers that share one PostgreSQL.

use super::Change;
use crate::api::Result;
use crate::domain::time::SECOND;
use crate::server::App;
use crate::server::db::Connection;
use sqlx::postgres::PgListener;
use std::time::Duration;

const CHANNEL: &str = "hanso";
const SILENCE: Duration = Duration::from_secs(20);

/// PostgreSQL delivers these only if the transaction commits.
pub async fn tell_other_servers(app: &App, db: &mut Connection, changes: &[Change]) -> Result<()> {
    for change in changes.iter().filter(|_| app.db.is_postgres) {
        let payload = serde_json::json!([app.hub.id, change]).to_string();
        let notify = sqlx::query("SELECT CAST(pg_notify($1, $2) AS TEXT)");
        notify.bind(CHANNEL).bind(payload).execute(&mut *db).await?;
    }
    Ok(())
}

pub async fn listen_to_other_servers(app: App) {
    let Some(url) = &app.settings.postgres else { return };
    let mut interrupted = false;
    loop {
        if let Err(error) = listen(&app, url, interrupted).await {
            tracing::warn!("not hearing from other servers: {error}");
        }
        interrupted = true;
        app.hub.close_all();
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}

async fn listen(app: &App, url: &str, interrupted: bool) -> sqlx::Result<()> {
    let mut listener = PgListener::connect(url).await?;
    listener.listen(CHANNEL).await?;
    if interrupted {
        // Streams opened during the gap may have missed something.
        app.hub.close_all();
    }
    // `try_recv` gives `None` on a lost connection, where `recv` would hide it.
    // A connection can also die in silence, which the heartbeats bring to light.
    while let Some(notification) =
        tokio::time::timeout(SILENCE, listener.try_recv()).await.unwrap_or(Ok(None))?
    {
        match serde_json::from_str::<(String, Change)>(notification.payload()) {
            Ok((sender, _)) if sender == app.hub.id => {}
            Ok((_, change)) => app.hub.publish(change),
            // From a newer release, during an upgrade.
            Err(_) => app.hub.close_all(),
        }
    }
    Ok(())
}

/// Swaps lists of the hospitals that have a live screen. Call it every few seconds.
pub async fn share_presence(app: App) -> Result<()> {
    if !app.db.is_postgres {
        return Ok(());
    }
    sqlx::query("INSERT INTO servers (id, hospitals, expires_at) VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET hospitals = $2, expires_at = $3")
        .bind(&app.hub.id)
        .bind(serde_json::json!(app.hub.hospitals_here()).to_string())
        .bind(app.now() + 20 * SECOND)
        .execute(app.db.writer())
        .await?;
    tell_other_servers(&app, &mut *app.db.read().await?, &[Change::Heartbeat]).await?;
    let others = sqlx::query_scalar("SELECT hospitals FROM servers WHERE id <> $1 AND expires_at > $2");
    let others: Vec<String> = others.bind(&app.hub.id).bind(app.now()).fetch_all(app.db.pool()).await?;
    app.hub.set_hospitals_elsewhere(
        others.iter().flat_map(|list| serde_json::from_str::<Vec<i64>>(list).unwrap_or_default()).collect(),
    );
    Ok(())
}
