//! The `hanso` command.

mod import;
mod init;
mod serve;
mod standard;
mod upkeep;

use super::settings::{Flags, Settings};
use clap::{Parser, Subcommand};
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
    /// Look things up in a transport standard
    #[command(subcommand)]
    Standard(standard::Standard),
    /// Check the audit trail
    #[command(subcommand)]
    Audit(upkeep::Audit),
    /// Change the encryption key
    #[command(subcommand)]
    Key(upkeep::Key),
}

pub fn run() -> ExitCode {
    let cli = Cli::parse();
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).init();
    let runtime = tokio::runtime::Runtime::new().map_err(anyhow::Error::from);
    match runtime.and_then(|runtime| runtime.block_on(execute(cli))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("hanso: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn execute(Cli { command, flags }: Cli) -> anyhow::Result<()> {
    match command {
        Command::Demo { history } => serve::demo(flags, history).await,
        Command::Serve => serve::real(Settings::check(flags)?).await,
        Command::Init => init::init(Settings::check(flags)?).await,
        Command::Import(import) => import::run(import, flags).await,
        Command::Standard(command) => standard::run(command),
        Command::Audit(command) => upkeep::audit(command, Settings::check(flags)?).await,
        Command::Key(command) => upkeep::key(command, Settings::check(flags)?).await,
        Command::Invite { login } => init::invite(Settings::check(flags)?, &login).await,
    }
}
