//! Serving, with the jobs beside it, and stopping without losing anything.

use super::jobs::Jobs;
use crate::server::platform::health::Phase;
use crate::server::records::{App, reads};
use crate::server::web::live::Live;
use crate::server::web::routes;
use axum::serve::ListenerExt;
use std::net::SocketAddr;
use std::time::Duration;
use tokio::net::TcpListener;

/// How long requests and messages under way get to finish at shutdown.
const GRACE: Duration = Duration::from_secs(10);

pub async fn serve(app: App, listener: TcpListener, stop: impl Future<Output = ()>) -> std::io::Result<()> {
    // Fails only if it is already set, as in tests.
    _ = any_spawner::Executor::init_tokio();
    let live = Live::new(&app);
    let mut jobs = Jobs::start(&live).await;
    let service = routes::router(&live).into_make_service_with_connect_info::<SocketAddr>();
    let listener = listener.tap_io(|stream| {
        // Events are small, and must not wait for a fuller packet.
        _ = stream.set_nodelay(true);
        // Otherwise a tablet that lost its network would count as a live screen for a quarter of an hour.
        #[cfg(target_os = "linux")]
        let _ = socket2::SockRef::from(&*stream).set_tcp_user_timeout(Some(Duration::from_secs(30)));
    });
    let watched = app.clone();
    let server =
        axum::serve(listener, service).with_graceful_shutdown(async move { watched.health.closing().await });
    let finished = async {
        let (served, ()) = tokio::join!(server, jobs.finish_sending());
        served
    };
    let out_of_time = async {
        stop.await;
        tracing::info!("stopping");
        app.health.enter(Phase::Draining);
        tokio::time::sleep(Duration::from_secs(app.settings.flags.drain_seconds)).await;
        app.health.enter(Phase::Closing);
        live.close_all();
        tokio::time::sleep(GRACE).await;
    };
    tokio::select! {
        served = finished => served?,
        () = out_of_time => tracing::warn!("stopped with work still under way"),
    }
    let tidy_up = async {
        _ = reads::flush(&app).await;
        drop(jobs);
        app.db.close().await;
    };
    _ = tokio::time::timeout(GRACE / 2, tidy_up).await;
    Ok(())
}
