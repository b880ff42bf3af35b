//! What Prometheus reads. Labels are codes and route templates, never anything from a request.

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use std::sync::LazyLock;

type Labels<const N: usize> = [(&'static str, String); N];

pub struct Metrics {
    pub requests: Family<Labels<3>, Counter>,
    pub request_seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
    pub streams: Gauge,
    pub streams_dropped: Counter,
    pub delivery_seconds: Histogram,
    pub messages: Family<Labels<2>, Counter>,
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
    messages: Family::default(),
    faults: Counter::default(),
});
