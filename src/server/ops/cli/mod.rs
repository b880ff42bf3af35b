//! The `hanso` command.

mod assess;
mod explanation;
mod import;
mod init;
mod serve;
mod standard;
mod upkeep;

use crate::server::platform::logs;
use crate::server::platform::settings::{Flags, Settings};
use clap::{Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Hanso gets an ambulance's patient accepted by the right hospital quickly.
#[derive(Parser)]
#[command(name = "hanso", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten, next_help_heading = "Settings")]
    pub flags: Flags,
}

#[derive(Subcommand)]
enum Command {
    /// Run the practice environment, with a fictional region
    Demo {
        /// How many made-up cases the reports show for the past eleven months
        #[arg(long, value_name = "CASES", default_value_t = 600)]
        history: u32,
    },
    /// Make the key and the database, and print the first administrator's invitation
    Init,
    /// Run the real service
    Serve,
    /// Print a new invitation for a user who cannot sign in
    Invite {
        /// The user name, such as admin
        login: String,
    },
    /// Import hospitals, crews or phone numbers from a CSV or xlsx file
    Import(import::Import),
    /// Read crews' reports from standard input, one on each line, and explain their urgency. Needs no database
    Assess(assess::Assess),
    /// Look things up in a transport standard
    #[command(subcommand)]
    Standard(standard::Standard),
    /// Copy the database to one file, which does not hold the key. Safe while the server runs
    Backup {
        /// Where to write it; it must not exist yet
        file: PathBuf,
    },
    /// Put a backup into an empty data folder, or an empty PostgreSQL database. Put the key in place first
    Restore {
        /// A file that `hanso backup` made, from either kind of database
        file: PathBuf,
        /// How many patient numbers to pass over, so that none issued since the backup is issued again.
        /// Give 0 if the server was stopped before the backup
        #[arg(long, value_name = "COUNT", default_value_t = 100_000)]
        #[arg(value_parser = clap::value_parser!(u32).range(..=10_000_000))]
        skip_numbers: u32,
    },
    /// Check the audit trail
    #[command(subcommand)]
    Audit(upkeep::Audit),
    /// Change the encryption key
    #[command(subcommand)]
    Key(upkeep::Key),
}

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let format = cli.flags.log_format;
    logs::start(format, matches!(cli.command, Command::Serve | Command::Demo { .. }));
    let runtime = tokio::runtime::Runtime::new().map_err(anyhow::Error::from);
    let Err(error) = runtime.and_then(|runtime| runtime.block_on(execute(cli))) else {
        return ExitCode::SUCCESS;
    };
    match format {
        logs::Format::Text => eprintln!("hanso: {error:#}"),
        logs::Format::Json => tracing::error!("{error:#}"),
    }
    ExitCode::FAILURE
}

async fn execute(Cli { command, flags }: Cli) -> anyhow::Result<()> {
    match command {
        Command::Demo { history } => serve::demo(flags, history).await,
        Command::Serve => serve::real(Settings::check(flags)?).await,
        Command::Init => init::init(Settings::check(flags)?).await,
        Command::Import(import) => import::run(import, flags).await,
        Command::Assess(command) => assess::run(command),
        Command::Standard(command) => standard::run(command),
        Command::Backup { file } => upkeep::backup(Settings::check(flags)?, &file).await,
        Command::Restore { file, skip_numbers } => {
            upkeep::restore(Settings::check(flags)?, &file, skip_numbers).await
        }
        Command::Audit(command) => upkeep::audit(command, Settings::check(flags)?).await,
        Command::Key(command) => upkeep::key(command, Settings::check(flags)?).await,
        Command::Invite { login } => init::invite(Settings::check(flags)?, &login).await,
    }
}
