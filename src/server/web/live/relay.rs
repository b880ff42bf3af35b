//! Passes changes through PostgreSQL to every server that shares it. A server hears its own that way
//! too, so a commit whose answer was lost still reaches its screens.

use super::subscriptions::Live;
use crate::api::Result;
use crate::server::platform::db::{query, query_scalar};
use crate::server::records::hub::POSTGRES_CHANNEL;
use crate::server::records::{App, Change};
use domain::time::SECOND;
use sqlx::postgres::PgListener;
use std::sync::Arc;
use std::time::Duration;

const SILENCE: Duration = Duration::from_secs(12);

pub async fn listen_to_servers(live: Arc<Live>) {
    let app = &live.app;
    let Some(url) = &app.settings.postgres else { return };
    loop {
        let cause = listen(&live, url).await.err().map_or("silence".into(), |error| error.to_string());
        tracing::warn!("not hearing from other servers: {cause}");
        app.hub.hearing.send_replace(false);
        live.close_all();
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}

async fn listen(live: &Live, url: &str) -> sqlx::Result<()> {
    let app = &live.app;
    let connect = async {
        let mut listener = PgListener::connect(url).await?;
        listener.eager_reconnect(false);
        listener.listen(POSTGRES_CHANNEL).await.map(|()| listener)
    };
    let mut listener = tokio::time::timeout(SILENCE, connect).await.map_err(std::io::Error::from)??;
    app.hub.hearing.send_replace(true);
    // `try_recv` gives `None` on a lost connection, where `recv` would hide it.
    // A connection can also die in silence, which the heartbeats bring to light.
    while let Some(notification) =
        tokio::time::timeout(SILENCE, listener.try_recv()).await.unwrap_or(Ok(None))?
    {
        match serde_json::from_str::<(String, Change)>(notification.payload()) {
            Ok((_, Change::Heartbeat)) => {}
            Ok((_, change)) => app.hub.publish(change),
            // From a newer release, during an upgrade.
            Err(_) => live.close_all(),
        }
    }
    Ok(())
}

/// Swaps lists of the hospitals that have a live screen. Call it every few seconds.
pub async fn share_presence(app: &App) -> Result<()> {
    let hospitals = if app.db.is_postgres { app.hub.presence().here.clone() } else { Default::default() };
    let mut transaction = app.db.begin().await?;
    query("INSERT INTO servers (id, hospitals, expires_at) VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET hospitals = $2, expires_at = $3")
        .bind(&app.hub.id)
        .bind(serde_json::json!(hospitals).to_string())
        .bind(app.now() + 20 * SECOND)
        .execute(&mut *transaction)
        .await?;
    app.hub.notify_servers(&mut transaction, &[Change::Heartbeat]).await?;
    transaction.commit().await?;
    let others = query_scalar("SELECT hospitals FROM servers WHERE id <> $1 AND expires_at > $2");
    let others: Vec<String> = others.bind(&app.hub.id).bind(app.now()).fetch_all(app.db.pool()).await?;
    app.hub.presence().elsewhere =
        others.iter().flat_map(|list| serde_json::from_str::<Vec<i64>>(list).unwrap_or_default()).collect();
    Ok(())
}
