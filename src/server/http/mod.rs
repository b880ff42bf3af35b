//! The HTTP surface: routes, guards, and the glue to Leptos.

pub mod assets;
pub mod call;
mod guards;
mod photos;
mod pwa;
mod routes;
mod screens;
mod status;

#[cfg(test)]
pub use routes::table;

use super::{App, audit, jobs};
use axum::serve::ListenerExt;
use std::net::SocketAddr;
use std::time::Duration;
use tokio::net::TcpListener;

/// How long requests under way get to finish at shutdown.
const GRACE: Duration = Duration::from_secs(10);

pub async fn serve(app: App, listener: TcpListener, stop: impl Future<Output = ()>) -> std::io::Result<()> {
    // Fails only if it is already set, as in tests.
    _ = any_spawner::Executor::init_tokio();
    let jobs = jobs::start(&app);
    let service = routes::router(&app).into_make_service_with_connect_info::<SocketAddr>();
    let listener = listener.tap_io(|stream| {
        // Events are small, and must not wait for a fuller packet.
        _ = stream.set_nodelay(true);
        // Otherwise a tablet that lost its network would count as a live screen for a quarter of an hour.
        #[cfg(target_os = "linux")]
        let _ = socket2::SockRef::from(&*stream).set_tcp_user_timeout(Some(Duration::from_secs(30)));
    });
    let (stopping, stopped) = tokio::sync::oneshot::channel();
    let server = axum::serve(listener, service).with_graceful_shutdown(async { _ = stopped.await });
    tokio::select! {
        result = server => result?,
        () = async {
            stop.await;
            _ = stopping.send(());
            app.hub.close_all();
            tokio::time::sleep(GRACE).await;
        } => {}
    }
    _ = audit::flush(&app).await;
    drop(jobs);
    app.db.close().await;
    Ok(())
}
