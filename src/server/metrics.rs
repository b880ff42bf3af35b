//! What Prometheus reads. Labels are codes and route templates, never anything from a request.

use super::health::{self, Readiness};
use super::messages::{self, Channel, State};
use super::{App, deadline, fault};
use crate::api::Result;
use crate::domain::code::Code;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;
use std::sync::LazyLock;

type Labels<const N: usize> = [(&'static str, String); N];

pub struct Metrics {
    pub requests: Family<Labels<3>, Counter>,
    pub request_seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
    pub streams: Gauge,
    pub streams_dropped: Counter,
    pub delivery_seconds: Histogram,
    messages: Family<Labels<2>, Counter>,
    pub faults: Counter,
}

fn seconds() -> Histogram {
    Histogram::new([0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0])
}

pub static METRICS: LazyLock<Metrics> = LazyLock::new(|| Metrics {
    requests: Family::default(),
    request_seconds: Family::new_with_constructor(seconds),
    streams: Gauge::default(),
    streams_dropped: Counter::default(),
    delivery_seconds: seconds(),
    messages: messages_from_zero(),
    faults: Counter::default(),
});

/// Prometheus cannot see the rise of a series that first appears at 1, so it would miss the first failure.
fn messages_from_zero() -> Family<Labels<2>, Counter> {
    let family = Family::default();
    for channel in Channel::ALL {
        for state in [State::Sent, State::Queued, State::Failed, State::Expired, State::Unknown] {
            drop(family.get_or_create(&message_labels(*channel, state)));
        }
    }
    family
}

fn message_labels(channel: Channel, state: State) -> Labels<2> {
    [("channel", channel.code().into()), ("state", state.code().into())]
}

pub fn count_message(channel: Channel, state: State) {
    METRICS.messages.get_or_create(&message_labels(channel, state)).inc();
}

/// In the OpenMetrics text format.
pub async fn report(app: &App) -> Result<String> {
    let Metrics { requests, request_seconds, streams, streams_dropped, delivery_seconds, messages, faults } =
        &*METRICS;
    let mut all = Registry::with_prefix("hanso");
    all.register("http_requests", "Requests answered", requests.clone());
    all.register("http_request_seconds", "From a request to the start of its reply", request_seconds.clone());
    all.register("streams", "Open event streams", streams.clone());
    all.register("streams_dropped", "Streams closed for falling behind", streams_dropped.clone());
    all.register("delivery_seconds", "From a commit to its streams", delivery_seconds.clone());
    all.register("messages", "Attempts to send, by the state that each led to", messages.clone());
    all.register("faults", "Errors that were the server's own", faults.clone());
    let readiness = health::readiness(app);
    all.register(
        "ready",
        "1 while /readyz says ready",
        ConstGauge::new(i64::from(readiness == Readiness::Ready)),
    );
    // The rest matters most when the database is down.
    if let Ok(waiting) = deadline::within(2, messages::count_waiting(app)).await {
        all.register("messages_waiting", "Messages not yet sent, on all servers", ConstGauge::new(waiting));
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &all).map_err(fault)?;
    Ok(text)
}
