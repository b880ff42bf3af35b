//! Mail over SMTP.

use super::{Outcome, Outgoing};
use crate::server::platform::token;
use anyhow::{anyhow, bail};
use clap::Args;
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::AsyncSmtpTransportBuilder;
use lettre::transport::smtp::extension::ClientId;
use lettre::{AsyncSmtpTransport, AsyncTransport, Tokio1Executor};
use url::Url;

#[derive(Args, Clone)]
pub struct MailFlags {
    /// smtps://user:password@host, or smtp://user:password@host:587?tls=required for STARTTLS
    #[arg(long, env = "HANSO_SMTP_URL", value_name = "URL", hide_env_values = true, global = true)]
    smtp_url: Option<String>,

    /// The address that mail comes from
    #[arg(long, env = "HANSO_MAIL_FROM", value_name = "ADDRESS", global = true)]
    mail_from: Option<Mailbox>,
}

pub struct Mailer {
    transport: AsyncSmtpTransportBuilder,
    /// The library takes the path of the SMTP address as the name to greet with.
    has_own_greeting: bool,
    from: Mailbox,
}

impl Mailer {
    pub fn new(flags: &MailFlags) -> anyhow::Result<Option<Mailer>> {
        match (&flags.smtp_url, flags.mail_from.clone()) {
            (None, None) => Ok(None),
            (Some(url), Some(from)) => {
                // The library's message can quote the password.
                let transport = AsyncSmtpTransport::<Tokio1Executor>::from_url(url)
                    .map_err(|_| anyhow!("HANSO_SMTP_URL must look like smtps://user:password@host"))?;
                let has_own_greeting = Url::parse(url).is_ok_and(|url| url.path().len() > 1);
                Ok(Some(Mailer { transport, has_own_greeting, from }))
            }
            _ => bail!("mail needs both HANSO_SMTP_URL and HANSO_MAIL_FROM"),
        }
    }

    pub async fn send(&self, public_url: Option<&Url>, message: &Outgoing) -> Outcome {
        // Left alone, the library says [127.0.0.1] and localhost, which relays and spam filters distrust.
        let host = public_url.and_then(Url::domain).unwrap_or(self.from.email.domain());
        let id = format!("<{}@{host}>", token::new());
        let mail = message.to.parse().ok().and_then(|to| {
            let head = lettre::Message::builder().from(self.from.clone()).to(to).message_id(Some(id));
            let head = head.subject(format!("【Hanso】{}", message.subject)).header(ContentType::TEXT_PLAIN);
            head.body(message.text.clone()).ok()
        });
        let Some(mail) = mail else {
            return Outcome::Refused("宛先の形式が正しくありません".into());
        };
        let mut builder = self.transport.clone();
        if !self.has_own_greeting {
            builder = builder.hello_name(ClientId::Domain(host.into()));
        }
        let transport = builder.build::<Tokio1Executor>();
        let Err(error) = transport.send(mail).await else { return Outcome::Sent };
        match error.status() {
            Some(code) if error.is_permanent() => {
                Outcome::Refused(format!("メールサーバーが拒否しました（SMTP {code}）"))
            }
            Some(code) => Outcome::Retry(format!("メールサーバーが一時的に拒否しました（SMTP {code}）")),
            None => Outcome::Retry("メールサーバーに接続できません".into()),
        }
    }
}
