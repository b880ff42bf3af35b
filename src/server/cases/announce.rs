//! Who is told what when a case changes. Never a name or a birth date.

use super::{Asked, Case, Edit};
use crate::api::Result;
use crate::domain::case::{Answer, Ending, VISIBLE_FOR};
use crate::domain::code::Code;
use crate::domain::sms;
use crate::domain::time::Timestamp;
use crate::server::auth::BoardLink;
use crate::server::messages::{self, Message, Purpose};
use crate::server::{alerts, directory, notices};

// Topics. A message that is still unsent expires when a newer one on its topic is queued.
const REQUEST: &str = "request";
const DESTINATION: &str = "destination";

impl Case {
    pub(super) fn hospital_name(&self, hospital: i64) -> &str {
        self.asked(hospital).map_or("", |asked| &asked.name)
    }

    /// `PA-000240（76歳 男性）`
    pub(super) fn label(&self) -> String {
        format!("{}（{}）", self.number, self.content.patient.findings.age_and_sex())
    }
}

/// News for the hospitals that said 受入可.
#[derive(Clone, Copy)]
pub enum News {
    Confirmed,
    Withdrawn,
    Reopened,
    Ended(Ending),
}

/// The lines that introduce a patient. The free text comes apart, so that it can go last and be cut.
async fn introduction(edit: &mut Edit) -> Result<(String, String)> {
    let case = &edit.case;
    let patient = &case.content.patient;
    let mut complaint = String::new();
    if !directory::sms_omits_complaint(edit.write.db(), case.region).await? {
        complaint.extend(patient.findings.declared.map(|declared| format!("\n【{}】", declared.label())));
        complaint.extend(patient.triage.level().map(|_| format!("\n緊急度：{}", patient.triage.label())));
        let lines = [("主訴", &patient.findings.complaint), ("既往歴", &patient.findings.history)];
        for (label, text) in lines.into_iter().filter(|(_, text)| !text.is_empty()) {
            complaint += &format!("\n{label}：{}", sms::without_identity(text, &patient.identity.name));
        }
    }
    Ok((format!("{}\n{} 登録", case.label(), case.state.registered_at.day_and_clock()), complaint))
}

pub async fn registration(edit: &mut Edit) -> Result<()> {
    let (head, complaint) = introduction(edit).await?;
    let app = &edit.write.app;
    let link = format!("{}/b/{}", app.settings.origin(), BoardLink::token(app, edit.case.number)?);
    to_crew(edit, Purpose::Registered, "", &format!("患者を登録しました\n{head}\n通知先 {link}{complaint}"))
        .await
}

pub async fn request(edit: &mut Edit, hospitals: &[i64], title: &str) -> Result<()> {
    let (head, complaint) = introduction(edit).await?;
    for hospital in hospitals {
        to_hospital(edit, *hospital, Purpose::Request, REQUEST, &format!("{title}\n{head}{complaint}"))
            .await?;
    }
    Ok(())
}

pub async fn withdraw_requests(edit: &mut Edit) -> Result<()> {
    messages::supersede(&mut edit.write, edit.case.number, REQUEST).await
}

pub async fn answer(edit: &mut Edit, hospital: i64, answer: Answer) -> Result<()> {
    let topic = format!("answer:{hospital}");
    messages::supersede(&mut edit.write, edit.case.number, &topic).await?;
    let text = about(edit, hospital, &format!("が「{}」と回答しました", answer.label()));
    to_crew(edit, Purpose::Answer, &topic, &text).await
}

pub async fn confirmation(edit: &mut Edit, hospital: i64) -> Result<()> {
    to_the_willing(edit, &[hospital], News::Confirmed).await?;
    let text = about(edit, hospital, "が受入確定しました");
    to_crew(edit, Purpose::Confirmed, DESTINATION, &text).await
}

pub async fn withdrawal(edit: &mut Edit, hospital: i64) -> Result<()> {
    to_the_willing(edit, &[hospital], News::Withdrawn).await?;
    let text = about(edit, hospital, "が受入確定を取り下げました");
    to_crew(edit, Purpose::Withdrawn, DESTINATION, &text).await
}

pub async fn two_destinations(edit: &mut Edit, holder: i64) -> Result<()> {
    let text = about(edit, holder, "が受入確定しています。電話で合意した病院と違います");
    to_crew(edit, Purpose::Alarm, DESTINATION, &text).await
}

pub async fn prompt(edit: &mut Edit, lapses_at: Timestamp) -> Result<()> {
    let text = format!(
        "{} はまだ対応中ですか。登録した端末で操作がなければ、{}に自動で終了します",
        edit.case.number,
        lapses_at.clock()
    );
    to_crew(edit, Purpose::Prompt, "", &text).await
}

pub async fn lapse(edit: &mut Edit) -> Result<()> {
    let text = format!("{} は応答がないため自動で終了しました。登録した端末で再開できます", edit.case.number);
    to_crew(edit, Purpose::Ended, "", &text).await
}

/// For a hospital that had confirmed or agreed, and may be preparing a bed.
pub async fn not_coming(edit: &mut Edit, hospital: i64, ending: Option<Ending>) -> Result<()> {
    let news = format!("は来院しません（{}）", ending.map_or("救急隊が搬送先を変更", Code::label));
    let push = alerts::Push {
        title: "来院の取り消し".into(),
        body: edit.case.number.to_string(),
        address: "/hospital".into(),
    };
    alerts::push(&mut edit.write, hospital, edit.case.region, Some(edit.case.number), &push).await?;
    notify(edit, hospital, Purpose::NotComing, &news).await
}

fn about(edit: &Edit, hospital: i64, did: &str) -> String {
    format!(
        "{}\n{}{did}\n{}",
        edit.case.number,
        edit.case.hospital_name(hospital),
        edit.write.now.day_and_clock()
    )
}

/// A notice and an SMS for each hospital that said 受入可, or that agreed by telephone.
pub async fn to_the_willing(edit: &mut Edit, except: &[i64], news: News) -> Result<()> {
    messages::supersede(&mut edit.write, edit.case.number, DESTINATION).await?;
    let (purpose, news) = match news {
        News::Confirmed => (Purpose::ConfirmedElsewhere, "は他院が受入確定しました".into()),
        News::Withdrawn => {
            (Purpose::WithdrawnElsewhere, "は他院が受入確定を取り下げ、搬送先調整中に戻りました".into())
        }
        News::Reopened => {
            (Purpose::WithdrawnElsewhere, "は救急隊が搬送先を変更し、搬送先調整中に戻りました".into())
        }
        News::Ended(Ending::HandedOver) => (Purpose::Ended, "は他院に搬送されました".into()),
        News::Ended(ending) => (Purpose::Ended, format!("の調整は終了しました（{}）", ending.label())),
    };
    let agreed = edit.case.state.agreed;
    let is_willing = |asked: &Asked| asked.answer == Some(Answer::Able) || Some(asked.hospital_id) == agreed;
    for hospital in
        edit.case.hospitals_where(|asked| is_willing(asked) && !except.contains(&asked.hospital_id))
    {
        notify(edit, hospital, purpose, &news).await?;
    }
    Ok(())
}

async fn notify(edit: &mut Edit, hospital: i64, purpose: Purpose, news: &str) -> Result<()> {
    let text = format!("{}{news}", edit.case.label());
    let hidden_at = edit.case.state.registered_at + VISIBLE_FOR;
    let is_urgent = purpose == Purpose::NotComing || edit.case.state.agreed == Some(hospital);
    notices::post(&mut edit.write, hospital, edit.case.number, hidden_at, &text, is_urgent).await?;
    // Word that a patient is not coming stays true whatever happens next.
    to_hospital(edit, hospital, purpose, if purpose == Purpose::NotComing { "" } else { DESTINATION }, &text)
        .await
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
