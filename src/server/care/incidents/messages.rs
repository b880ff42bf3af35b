//! An incident's news by SMS and push, to every hospital that it was sent to.

use super::Stored;
use crate::api::Result;
use crate::server::care::alerts;
use crate::server::care::directory::phones;
use crate::server::records::message::{Message, Purpose};
use crate::server::records::{Write, queue};
use domain::sms;

/// Sends the bulletins from index `from` on as one message.
pub async fn bulletins(write: &mut Write, stored: &Stored, from: usize) -> Result<()> {
    let news: Vec<&str> = stored.incident.bulletins[from..].iter().map(|(_, text)| text.as_str()).collect();
    if news.is_empty() {
        Ok(())
    } else {
        broadcast(write, stored, &format!("画面で確認してください\n{}", news.join("\n"))).await
    }
}

pub async fn closing(write: &mut Write, stored: &Stored) -> Result<()> {
    broadcast(
        write,
        stored,
        &format!("終了しました。受入れ枠は解除されます\n{}", stored.incident.situation.place),
    )
    .await
}

async fn broadcast(write: &mut Write, stored: &Stored, text: &str) -> Result<()> {
    let title = format!("{}多数傷病者事案", if stored.incident.is_drill { "【訓練】" } else { "" });
    let push = alerts::Push {
        title: title.clone(),
        body: text.chars().take(200).collect(),
        address: "/hospital/incidents".into(),
    };
    let sms_text = format!("{title}\n{}", sms::without_phone_numbers(text));
    for hospital in &stored.incident.hospitals {
        alerts::push(write, hospital.id, None, stored.region, None, &push).await?;
        for number in phones::hospital_phones(write.db(), hospital.id).await? {
            let message = Message::sms(Purpose::Incident, &hospital.name, number, &sms_text);
            queue::add(write, Some(stored.region), message).await?;
        }
    }
    Ok(())
}
