//! Starting the server, for practice or for real.

use crate::server::auth::passkeys;
use crate::server::installation::{self, Kind};
use crate::server::messages::Channel;
use crate::server::settings::{Flags, Settings};
use crate::server::{App, cases, demo, http};
use anyhow::Context;
use tokio::net::TcpListener;

pub async fn demo(mut flags: Flags, history: u32) -> anyhow::Result<()> {
    let mut scratch = None;
    if flags.data.is_none() {
        flags.data =
            Some(scratch.insert(tempfile::Builder::new().prefix("hanso-demo-").tempdir()?).path().into());
    }
    let mut settings = Settings::check(flags)?;
    let listener = bind(&mut settings).await?;
    let app = installation::open_or_create(settings, Kind::Demo).await?;
    demo::seed::region(&app).await?;
    demo::seed::standard(&app).await?;
    demo::history::make_up(&app, history).await?;
    demo::seed::open_cases(&app).await?;
    run(app, listener, "Hanso demo").await
}

pub async fn real(mut settings: Settings) -> anyhow::Result<()> {
    let listener = bind(&mut settings).await?;
    let app = installation::open(settings).await?;
    if !app.settings.is_https() {
        tracing::warn!(
            "the public address is not HTTPS. For real use, put a TLS proxy in front and set --public-url"
        );
    }
    if app.senders.describe(Channel::Sms).is_none() {
        tracing::warn!("no SMS will be sent. Set HANSO_TWILIO_SID, _TOKEN and _FROM, or HANSO_SMS_URL");
    }
    if app.senders.describe(Channel::Mail).is_none() {
        tracing::warn!(
            "no mail will be sent, so passwords cannot be reset. Set HANSO_SMTP_URL and HANSO_MAIL_FROM"
        );
    }
    run(app, listener, "Hanso").await
}

/// Records the port that was given, in case 0 was asked for.
async fn bind(settings: &mut Settings) -> anyhow::Result<TcpListener> {
    let listener = TcpListener::bind(settings.listen).await;
    let listener = listener.with_context(|| {
        format!("cannot listen on {}. Choose another address with --listen", settings.listen)
    })?;
    settings.listen = listener.local_addr()?;
    Ok(listener)
}

async fn run(app: App, listener: TcpListener, name: &str) -> anyhow::Result<()> {
    if !http::assets::has_browser_half() {
        tracing::warn!(
            "built without the `bundle` feature, so screens will not respond. Build with scripts/build"
        );
    }
    if passkeys::relying_party(&app.settings).is_none() {
        tracing::warn!("passkeys are off, because --public-url is an IP address. Give it a host name");
    }
    cases::warm_up();
    println!("{name} is running at {} (listening on {})", app.settings.origin(), app.settings.listen);
    Ok(http::serve(app, listener, stop_requested()).await?)
}

async fn stop_requested() {
    #[cfg(unix)]
    if let Ok(mut terminate) = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate()) {
        return tokio::select! { _ = terminate.recv() => (), _ = tokio::signal::ctrl_c() => () };
    }
    _ = tokio::signal::ctrl_c().await;
}
