//! Twilio's signed word of what became of an SMS.

use crate::api::{ErrorCode, Result};
use crate::server::records::message::State as MessageState;
use crate::server::records::{App, queue};
use axum::Form;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};

pub async fn status_callback(
    State(app): State<App>,
    Path(message): Path<i64>,
    headers: HeaderMap,
    Form(fields): Form<Vec<(String, String)>>,
) -> Result<StatusCode> {
    let signature = headers.get("x-twilio-signature").map_or(&[][..], |value| value.as_bytes());
    let twilio = app.senders.twilio.as_ref();
    if !twilio
        .is_some_and(|twilio| twilio.has_signed(&app.settings.origin(), message, fields.clone(), signature))
    {
        return Err(ErrorCode::Forbidden.into());
    }
    let field = |wanted| fields.iter().find(|(name, _)| name == wanted).map_or("", |(_, value)| value);
    let (state, cause) = match field("MessageStatus") {
        "delivered" => (MessageState::Delivered, String::new()),
        "failed" | "undelivered" => {
            let code = field("ErrorCode").parse::<u32>().map(|code| format!("（Twilio {code}）"));
            (MessageState::Failed, format!("相手に届きませんでした{}", code.unwrap_or_default()))
        }
        _ => (MessageState::Sent, String::new()),
    };
    queue::note_sms_report(&app, message, state, &cause).await?;
    Ok(StatusCode::NO_CONTENT)
}
