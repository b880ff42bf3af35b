//! Logs go to standard error, and never hold patient content or a token.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

pub fn start(format: Format) {
    // Without the last, a log on a full disk would make every line a panic.
    let logs =
        tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).log_internal_errors(false);
    match format {
        Format::Text => logs.init(),
        Format::Json => logs.json().flatten_event(true).init(),
    }
    // A panic's own message can quote the text that caused it.
    std::panic::set_hook(Box::new(|panic| {
        super::fault(format!("panic at {}", panic.location().map(ToString::to_string).unwrap_or_default()));
    }));
}
