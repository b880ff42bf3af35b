//! Starting the server, for practice or for real.

use crate::server::auth::passkeys;
use crate::server::care::cases;
use crate::server::ops::{demo, installation, server};
use crate::server::platform::settings::{Flags, Settings};
use crate::server::records::message::Channel;
use crate::server::records::{App, Kind};
use crate::server::web::{self, monitoring};
use anyhow::Context;
use std::net::SocketAddr;
use tokio::net::{TcpListener, TcpSocket};

pub async fn demo(mut flags: Flags, history: u32) -> anyhow::Result<()> {
    let mut scratch = None;
    if flags.data.is_none() {
        flags.data =
            Some(scratch.insert(tempfile::Builder::new().prefix("hanso-demo-").tempdir()?).path().into());
    }
    let mut settings = Settings::check(flags)?;
    let listener = bind(&mut settings)?;
    let app = installation::open_or_create(settings, Kind::Demo).await?;
    demo::seed::region(&app).await?;
    demo::seed::standard(&app).await?;
    demo::history::make_up(&app, history).await?;
    demo::seed::open_cases(&app).await?;
    for (what, channel) in [("SMS", Channel::Sms), ("mail", Channel::Mail)] {
        if channel.sender(&app.senders).is_some() {
            tracing::warn!(
                "this demo has a real sender: what visitors do sends real {what}. The living region sends none"
            );
        }
    }
    run(app, listener, "Hanso demo").await
}

pub async fn real(mut settings: Settings) -> anyhow::Result<()> {
    let listener = bind(&mut settings)?;
    let app = installation::open(settings).await?;
    if !app.settings.is_https() {
        tracing::warn!(
            "the public address is not HTTPS. For real use, put a TLS proxy in front and set --public-url"
        );
    }
    if Channel::Sms.sender(&app.senders).is_none() {
        tracing::warn!("no SMS will be sent. Set HANSO_TWILIO_SID, _TOKEN and _FROM, or HANSO_SMS_URL");
    }
    if Channel::Mail.sender(&app.senders).is_none() {
        tracing::warn!(
            "no mail will be sent, so passwords cannot be reset. Set HANSO_SMTP_URL and HANSO_MAIL_FROM"
        );
    }
    run(app, listener, "Hanso").await
}

/// Records the port that was given, in case 0 was asked for.
fn bind(settings: &mut Settings) -> anyhow::Result<TcpListener> {
    let listener = listen(settings.listen, "--listen")?;
    settings.listen = listener.local_addr()?;
    Ok(listener)
}

fn listen(address: SocketAddr, flag: &str) -> anyhow::Result<TcpListener> {
    let open = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.set_reuseaddr(cfg!(unix))?;
        socket.bind(address)?;
        // Every screen comes back within a second of a restart.
        socket.listen(16_384)
    };
    open().with_context(|| format!("cannot listen on {address}. Choose another address with {flag}"))
}

/// Each open screen is an open file, and the usual soft limit is 1,024.
fn allow_many_connections() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let maximum = getrlimit(Resource::Nofile).maximum;
        _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
    }
}

async fn run(app: App, listener: TcpListener, name: &str) -> anyhow::Result<()> {
    if !web::assets::has_browser_half() {
        tracing::warn!(
            "built without the `bundle` feature, so screens will not respond. Build with scripts/build"
        );
    }
    if passkeys::relying_party(&app.settings).is_none() {
        tracing::warn!("passkeys are off, because --public-url is an IP address. Give it a host name");
    }
    cases::warm_up();
    allow_many_connections();
    if let Some(address) = app.settings.flags.metrics_listen {
        let listener = listen(address, "--metrics-listen")?;
        println!("Metrics are at http://{}/metrics", listener.local_addr()?);
        tokio::spawn(monitoring::serve_metrics(app.clone(), listener));
    }
    let stop = stop_requested()?;
    tracing::info!(version = env!("CARGO_PKG_VERSION"), "started");
    println!("{name} is running at {} (listening on {})", app.settings.origin(), app.settings.listen);
    Ok(server::serve(app, listener, stop).await?)
}

/// Listens from the moment that it is called, not from when it is first awaited.
#[cfg(unix)]
fn stop_requested() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! { _ = terminate.recv() => (), _ = interrupt.recv() => () }
    })
}

#[cfg(not(unix))]
fn stop_requested() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { _ = tokio::signal::ctrl_c().await })
}
