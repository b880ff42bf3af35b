//! Who is told what when a case changes. Never a name or a birth date.

use super::{Case, Edit};
use crate::api::Result;
use crate::domain::case::{Answer, VISIBLE_FOR};
use crate::domain::code::Code;
use crate::domain::sms;
use crate::server::auth::BoardLink;
use crate::server::messages::{self, Message, Purpose};
use crate::server::{directory, notices};

// Topics. A message that is still unsent expires when a newer one on its topic is queued.
const REQUEST: &str = "request";
const DESTINATION: &str = "destination";

impl Case {
    pub(super) fn hospital_name(&self, hospital: i64) -> &str {
        self.recipient(hospital).map_or("", |recipient| &recipient.hospital.name)
    }

    /// `PA-000240（76歳 男性）`
    pub(super) fn label(&self) -> String {
        format!("{}（{}）", self.number, self.content.patient.findings.age_and_sex())
    }
}

pub async fn registration(edit: &mut Edit) -> Result<()> {
    let (case, app) = (&edit.case, edit.write.app.clone());
    let patient = &case.content.patient;
    let mut complaint = String::new();
    if !directory::sms_omits_complaint(edit.write.db(), case.region).await? {
        let lines = [("主訴", &patient.findings.complaint), ("既往歴", &patient.findings.history)];
        for (label, text) in lines.into_iter().filter(|(_, text)| !text.is_empty()) {
            complaint += &format!("\n{label}：{}", sms::without_identity(text, &patient.identity.name));
        }
    }
    let head = format!("{}\n{} 登録", case.label(), case.state.registered_at.day_and_clock());
    let link = format!("{}/b/{}", app.settings.origin(), BoardLink::token(&app, case.number)?);
    let hospitals: Vec<i64> = case.hospitals().collect();

    to_crew(edit, Purpose::Registered, "", &format!("患者を登録しました\n{head}\n通知先 {link}{complaint}"))
        .await?;
    for hospital in hospitals {
        to_hospital(
            edit,
            hospital,
            Purpose::Request,
            REQUEST,
            &format!("新しい患者が登録されました\n{head}{complaint}"),
        )
        .await?;
    }
    Ok(())
}

pub async fn answer(edit: &mut Edit, hospital: i64, answer: Answer) -> Result<()> {
    let topic = format!("answer:{hospital}");
    messages::supersede(&mut edit.write, edit.case.number, &topic).await?;
    let text = about(edit, hospital, &format!("が「{}」と回答しました", answer.label()));
    to_crew(edit, Purpose::Answer, &topic, &text).await
}

pub async fn confirmation(edit: &mut Edit, hospital: i64) -> Result<()> {
    for topic in [REQUEST, DESTINATION] {
        messages::supersede(&mut edit.write, edit.case.number, topic).await?;
    }
    let text = about(edit, hospital, "が受入確定しました");
    to_crew(edit, Purpose::Confirmed, DESTINATION, &text).await?;
    to_the_willing(edit, Some(hospital), Purpose::ConfirmedElsewhere, "は他院が受入確定しました").await
}

pub async fn withdrawal(edit: &mut Edit, hospital: i64) -> Result<()> {
    messages::supersede(&mut edit.write, edit.case.number, DESTINATION).await?;
    let text = about(edit, hospital, "が受入確定を取り下げました");
    to_crew(edit, Purpose::Withdrawn, DESTINATION, &text).await?;
    let news = "は他院が受入確定を取り下げ、搬送先調整中に戻りました";
    to_the_willing(edit, Some(hospital), Purpose::WithdrawnElsewhere, news).await
}

fn about(edit: &Edit, hospital: i64, did: &str) -> String {
    format!(
        "{}\n{}{did}\n{}",
        edit.case.number,
        edit.case.hospital_name(hospital),
        edit.write.now.day_and_clock()
    )
}

/// A notice and an SMS for each hospital that said 受入可.
async fn to_the_willing(edit: &mut Edit, except: Option<i64>, purpose: Purpose, news: &str) -> Result<()> {
    let willing = edit.case.recipients.iter().filter(|recipient| recipient.answer == Some(Answer::Able));
    let willing: Vec<i64> =
        willing.map(|recipient| recipient.hospital.id).filter(|id| Some(*id) != except).collect();
    for hospital in willing {
        notify(edit, hospital, purpose, news).await?;
    }
    Ok(())
}

async fn notify(edit: &mut Edit, hospital: i64, purpose: Purpose, news: &str) -> Result<()> {
    let text = format!("{}{news}", edit.case.label());
    let hidden_at = edit.case.state.registered_at + VISIBLE_FOR;
    notices::post(&mut edit.write, hospital, edit.case.number, hidden_at, &text).await?;
    to_hospital(edit, hospital, purpose, DESTINATION, &text).await
}

async fn to_crew(edit: &mut Edit, purpose: Purpose, topic: &str, text: &str) -> Result<()> {
    let Some(number) = edit.case.content.phone.clone() else { return Ok(()) };
    let message = Message::sms(purpose, &edit.case.crew.name, number, text);
    messages::queue(&mut edit.write, Some(edit.case.region), message.on(edit.case.number, topic)).await
}

async fn to_hospital(
    edit: &mut Edit,
    hospital: i64,
    purpose: Purpose,
    topic: &str,
    text: &str,
) -> Result<()> {
    for number in directory::hospital_phones(edit.write.db(), hospital).await? {
        let message = Message::sms(purpose, edit.case.hospital_name(hospital), number, text);
        messages::queue(&mut edit.write, Some(edit.case.region), message.on(edit.case.number, topic)).await?;
    }
    Ok(())
}
