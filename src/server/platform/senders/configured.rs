//! The providers that the operator has set up.

use super::gateway::{Gateway, GatewayFlags};
use super::mail::{MailFlags, Mailer};
use super::twilio::{Twilio, TwilioFlags};
use anyhow::ensure;
use clap::Args;
use std::sync::OnceLock;
use std::time::Duration;

#[derive(Args, Clone)]
pub struct SenderFlags {
    #[command(flatten)]
    twilio: TwilioFlags,
    #[command(flatten)]
    gateway: GatewayFlags,
    #[command(flatten)]
    mail: MailFlags,

    /// Push services to allow besides Google's, Apple's, Mozilla's and Microsoft's, joined by commas
    #[arg(long, env = "HANSO_PUSH_ORIGINS", value_name = "LIST", value_delimiter = ',', global = true)]
    pub push_origins: Vec<url::Url>,

    /// How long to wait for a provider's answer
    #[arg(long, env = "HANSO_SEND_TIMEOUT_SECONDS", value_name = "SECONDS", default_value_t = 10,
        value_parser = clap::value_parser!(u64).range(1..=60), global = true)]
    send_timeout_seconds: u64,
}

pub struct Senders {
    pub twilio: Option<Twilio>,
    pub gateway: Option<Gateway>,
    pub mailer: Option<Mailer>,
    pub timeout: Duration,
    http: OnceLock<reqwest::Result<reqwest::Client>>,
}

impl Senders {
    pub fn new(flags: &SenderFlags) -> anyhow::Result<Senders> {
        // Fails only if already installed.
        #[allow(deprecated, reason = "the alternative adds minutes of C to every build")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let (twilio, gateway) = (Twilio::new(&flags.twilio)?, Gateway::new(&flags.gateway)?);
        ensure!(twilio.is_none() || gateway.is_none(), "both Twilio and an SMS gateway are set. Keep one");
        Ok(Senders {
            twilio,
            gateway,
            mailer: Mailer::new(&flags.mail)?,
            timeout: Duration::from_secs(flags.send_timeout_seconds),
            http: OnceLock::new(),
        })
    }

    /// `None` on a machine with no CA certificates.
    pub fn http(&self) -> Option<&reqwest::Client> {
        let client = || {
            reqwest::Client::builder()
                .redirect(reqwest::redirect::Policy::none())
                .connect_timeout(self.timeout / 2)
                .build()
        };
        self.http.get_or_init(client).as_ref().ok()
    }
}
