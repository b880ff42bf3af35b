//! One attempt to send, and what it can come to.

pub struct Outgoing {
    pub id: i64,
    pub to: String,
    /// For mail.
    pub subject: &'static str,
    pub text: String,
    pub seconds_left: i64,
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
