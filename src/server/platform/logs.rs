//! Logs go to standard error, and never hold patient content or a token.

use clap::ValueEnum;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

pub fn start(format: Format, is_serving: bool) {
    // A slow statement is news from a server, but normal in a backup or an import.
    let statements = if is_serving { Level::INFO } else { Level::ERROR };
    let wanted = Targets::new().with_default(Level::INFO).with_target("sqlx::query", statements);
    // Without the last, a log on a full disk would make every line a panic.
    let logs =
        tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).log_internal_errors(false);
    match format {
        Format::Text => logs.finish().with(wanted).init(),
        Format::Json => logs.json().flatten_event(true).finish().with(wanted).init(),
    }
    // A panic's own message can quote the text that caused it.
    std::panic::set_hook(Box::new(|panic| {
        super::fault(format!("panic at {}", panic.location().map(ToString::to_string).unwrap_or_default()));
    }));
}
