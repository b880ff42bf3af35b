//! Mail over SMTP.

use super::{Outcome, Outgoing};
use anyhow::{anyhow, bail};
use clap::Args;
use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::{AsyncSmtpTransport, AsyncTransport, Tokio1Executor};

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
    transport: AsyncSmtpTransport<Tokio1Executor>,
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
                Ok(Some(Mailer { transport: transport.build(), from }))
            }
            _ => bail!("mail needs both HANSO_SMTP_URL and HANSO_MAIL_FROM"),
        }
    }

    pub async fn send(&self, message: &Outgoing) -> Outcome {
        let mail = message.to.parse().ok().and_then(|to| {
            let head = lettre::Message::builder().from(self.from.clone()).to(to).message_id(None);
            let head = head.subject(format!("【Hanso】{}", message.subject)).header(ContentType::TEXT_PLAIN);
            head.body(message.text.clone()).ok()
        });
        let Some(mail) = mail else {
            return Outcome::Refused("宛先の形式が正しくありません".into());
        };
        let Err(error) = self.transport.send(mail).await else { return Outcome::Sent };
        match error.status() {
            Some(code) if error.is_permanent() => {
                Outcome::Refused(format!("メールサーバーが拒否しました（SMTP {code}）"))
            }
            Some(code) => Outcome::Retry(format!("メールサーバーが一時的に拒否しました（SMTP {code}）")),
            None => Outcome::Retry("メールサーバーに接続できません".into()),
        }
    }
}
