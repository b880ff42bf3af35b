//! The configured providers, and what an attempt to send can come to.

use super::Channel;
use super::gateway::{Gateway, GatewayFlags};
use super::mail::{MailFlags, Mailer};
use super::twilio::{Twilio, TwilioFlags};
use super::worker::Outgoing;
use crate::domain::code::Code;
use crate::server::App;
use anyhow::ensure;
use clap::Args;
use std::time::Duration;
use tokio::sync::Notify;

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
    pub(super) push_origins: Vec<url::Url>,

    /// How long to wait for a provider's answer
    #[arg(long, env = "HANSO_SEND_TIMEOUT_SECONDS", value_name = "SECONDS", default_value_t = 10,
        value_parser = clap::value_parser!(u64).range(1..=60), global = true)]
    send_timeout_seconds: u64,
}

/// Causes are shown to administrators, so they never quote a provider's reply, which can quote the text.
pub enum Outcome {
    Sent,
    /// Certainly not sent, and worth another try.
    Retry(String),
    Refused(String),
    NoAnswer,
}

impl Outcome {
    pub fn of_status(status: reqwest::StatusCode, detail: &str) -> Outcome {
        let cause = format!("HTTP {}{detail}", status.as_u16());
        match status.as_u16() {
            200..300 => Outcome::Sent,
            429 => Outcome::Retry(format!("送信が集中しています（{cause}）")),
            408 | 500.. => Outcome::Retry(format!("送信サービスの障害です（{cause}）")),
            401 | 403 => Outcome::Refused(format!("認証に失敗しました。設定を確認してください（{cause}）")),
            _ => Outcome::Refused(format!("送信サービスが拒否しました（{cause}）")),
        }
    }

    pub fn of_error(error: &reqwest::Error) -> Outcome {
        if error.is_connect() {
            Outcome::Retry("送信サービスに接続できません".into())
        } else {
            Outcome::NoAnswer
        }
    }
}

pub struct Senders {
    pub(super) twilio: Option<Twilio>,
    gateway: Option<Gateway>,
    mailer: Option<Mailer>,
    pub(super) timeout: Duration,
    queued: [Notify; Channel::ALL.len()],
    http: std::sync::OnceLock<reqwest::Result<reqwest::Client>>,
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
            queued: Default::default(),
            http: Default::default(),
        })
    }

    /// `None` when nothing is configured for the channel.
    pub fn describe(&self, channel: Channel) -> Option<&'static str> {
        match channel {
            Channel::Sms if self.twilio.is_some() => Some("Twilio"),
            Channel::Sms => self.gateway.as_ref().map(|_| "HTTPゲートウェイ"),
            Channel::Push => Some("Web Push"),
            Channel::Webhook => Some("HTTP POST"),
            Channel::Mail => self.mailer.as_ref().map(|_| "SMTP"),
        }
    }

    /// Wakes the channel's worker.
    pub fn queued(&self, channel: Channel) -> &Notify {
        &self.queued[channel as usize]
    }

    pub(super) async fn send(&self, app: &App, message: &Outgoing) -> Outcome {
        let client = || {
            reqwest::Client::builder()
                .redirect(reqwest::redirect::Policy::none())
                .connect_timeout(self.timeout / 2)
                .build()
        };
        let Ok(http) = self.http.get_or_init(client) else {
            return Outcome::Refused("このサーバーにCA証明書がないため、送信できません".into());
        };
        let attempt = async {
            match (message.channel, &self.twilio, &self.gateway, &self.mailer) {
                (Channel::Webhook, ..) => {
                    crate::server::connections::webhooks::send(http, app, message).await
                }
                (Channel::Push, ..) => super::push::send(http, app, message).await,
                (Channel::Sms, Some(twilio), ..) => twilio.send(http, app, message).await,
                (Channel::Sms, _, Some(gateway), _) => gateway.send(http, message).await,
                (Channel::Mail, .., Some(mailer)) => mailer.send(message).await,
                _ => Outcome::Retry("送信設定がありません".into()),
            }
        };
        tokio::time::timeout(self.timeout, attempt).await.unwrap_or(Outcome::NoAnswer)
    }
}
