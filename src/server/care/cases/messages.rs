//! Words a case's news as SMS, push and notices. Never a name or a birth date.

use super::store::StoredCase;
use crate::api::Result;
use crate::server::auth::BoardLink;
use crate::server::care::alerts::{self, Push};
use crate::server::care::directory::phones;
use crate::server::care::{notices, routing};
use crate::server::records::message::{Message, Purpose};
use crate::server::records::{Write, queue};
use domain::case::{Alert, Case, Elsewhere, Ending, News, Request, VISIBLE_FOR};
use domain::code::Code;
use domain::rules::routing::{routed, to_push};
use domain::sms;

// Topics. A message that is still unsent is cancelled when newer news on its topic would make it mislead.
const REQUEST: &str = "request";
const DESTINATION: &str = "destination";
/// For what stays true whatever happens next.
const LASTING: &str = "";

fn alert_topic(hospital: i64) -> String {
    format!("alert:{hospital}")
}

pub async fn send(write: &mut Write, stored: &StoredCase, news: News) -> Result<()> {
    let case = &stored.case;
    let (number, now) = (case.number, write.now);
    let mut post = Post { write, stored };
    let about = |hospital, did: &str| {
        format!(
            "{number}\n{}{did}\n{}",
            sms::without_phone_numbers(case.hospital_name(hospital)),
            now.day_and_clock()
        )
    };
    match news {
        News::Registered => post.registration().await,
        News::Answered(hospital, answer) => {
            let topic = format!("answer:{hospital}");
            post.cancel(&[&topic]).await?;
            let text = about(hospital, &format!("が「{}」と回答しました", answer.label()));
            post.text_crew(Purpose::Answer, &topic, &text).await
        }
        News::Reconsidering(hospital) => {
            let topic = format!("answer:{hospital}");
            post.cancel(&[&topic]).await?;
            post.text_crew(Purpose::Answer, &topic, &about(hospital, "が回答を取り消し、医師に確認中です"))
                .await
        }
        News::Confirmed(hospital) => {
            post.text_crew(Purpose::Confirmed, DESTINATION, &about(hospital, "が受入確定しました")).await
        }
        News::Withdrawn(hospital) => {
            post.text_crew(Purpose::Withdrawn, DESTINATION, &about(hospital, "が受入確定を取り下げました"))
                .await
        }
        News::TwoDestinations(holder) => {
            let text = about(holder, "が受入確定しています。電話で合意した病院と違います");
            post.text_crew(Purpose::Alarm, DESTINATION, &text).await
        }
        News::WillLapse(at) => {
            let text = format!(
                "{number} はまだ対応中ですか。登録した端末で操作がなければ、{}に自動で終了します",
                at.clock()
            );
            post.text_crew(Purpose::Prompt, LASTING, &text).await
        }
        News::Lapsed => {
            let text = format!("{number} は応答がないため自動で終了しました。登録した端末で再開できます");
            post.text_crew(Purpose::Ended, LASTING, &text).await
        }
        News::Request(hospital, request) => post.request(hospital, request).await,
        News::Alert { hospital, alert, replaces_earlier } => {
            post.alert(hospital, alert, replaces_earlier).await
        }
        News::ConsultOverdue(hospital) => {
            let title = "医師に確認中のままです。救急隊が回答を待っています";
            post.push(hospital, &alert_topic(hospital), &about_case(case, title)).await
        }
        News::DoctorAsked { hospital, user } => {
            post.push_to(hospital, &[user], REQUEST, &about_case(case, "患者の確認を依頼されました")).await
        }
        News::NotComing(hospital) => post.not_coming(hospital).await,
        News::Elsewhere(hospital, what) => post.elsewhere(hospital, what).await,
        News::SearchOver => {
            let others = case.recipients.iter().filter(|to| Some(to.hospital) != case.state.destination());
            let topics: Vec<String> =
                others.map(|to| alert_topic(to.hospital)).chain([REQUEST.into()]).collect();
            post.cancel(&topics.iter().map(String::as_str).collect::<Vec<_>>()).await
        }
        News::DestinationChanged => post.cancel(&[DESTINATION]).await,
    }
}

/// Tells those whom a case's new categories bring in, such as the stroke team once it reads as a stroke.
pub async fn reroute(write: &mut Write, stored: &StoredCase, earlier: &[String]) -> Result<()> {
    let (case, now) = (&stored.case, write.now);
    let mut post = Post { write, stored };
    for hospital in case.concerned() {
        // An alert that this same step raises already follows the new categories.
        let is_told = |news: &News| matches!(news, News::Alert { hospital: told, .. } if *told == hospital);
        if case.access(hospital, now).is_err() || case.news.iter().any(is_told) {
            continue;
        }
        let routes = routing::routes(post.write.db(), hospital).await?;
        let (mut users, before) =
            (routed(&routes, &case.content.log.categories, now), routed(&routes, earlier, now));
        users.retain(|user| !before.contains(user));
        if !users.is_empty() {
            let push = about_case(case, Alert::NewCase.label());
            post.push_to(hospital, &users, &alert_topic(hospital), &push).await?;
        }
    }
    Ok(())
}

/// No patient content: a notification shows on a locked screen.
fn about_case(case: &Case, title: &str) -> Push {
    Push {
        title: format!("{}{title}", if case.is_critical() { "【緊急】" } else { "" }),
        body: case.number.to_string(),
        address: format!("/hospital/cases/{}", case.number),
    }
}

/// `PA-000240（76歳 男性）`
fn label(case: &Case) -> String {
    format!("{}（{}）", case.number, case.content.patient.findings.age_and_sex())
}

struct Post<'a> {
    write: &'a mut Write,
    stored: &'a StoredCase,
}

impl Post<'_> {
    /// The lines that introduce a patient. The free text comes apart, so that it can go last and be cut.
    fn introduction(&self) -> (String, String) {
        let case = &self.stored.case;
        let patient = &case.content.patient;
        let mut complaint = String::new();
        if !self.stored.sms_omits_complaint {
            complaint.extend(patient.findings.declared.map(|declared| format!("\n【{}】", declared.label())));
            complaint.extend(patient.triage.level().map(|_| format!("\n緊急度：{}", patient.triage.label())));
            let lines = [("主訴", &patient.findings.complaint), ("既往歴", &patient.findings.history)];
            for (label, text) in lines.into_iter().filter(|(_, text)| !text.is_empty()) {
                complaint +=
                    &format!("\n{label}：{}", sms::without_identity(text, &case.content.chart.names()));
            }
        }
        (format!("{}\n{} 登録", label(case), case.state.registered_at.day_and_clock()), complaint)
    }

    async fn registration(&mut self) -> Result<()> {
        let (head, complaint) = self.introduction();
        let app = &self.write.app;
        let link = format!("{}/b/{}", app.settings.origin(), BoardLink::token(app, self.stored.case.number)?);
        let text = format!("患者を登録しました\n{head}\n通知先 {link}{complaint}");
        self.text_crew(Purpose::Registered, LASTING, &text).await
    }

    async fn request(&mut self, hospital: i64, request: Request) -> Result<()> {
        let title = match request {
            Request::First => "新しい患者が登録されました",
            Request::Widened => "搬送先が決まらない患者がいます",
            Request::Repeated => "【再通知】緊急の患者が未確認です",
        };
        let (head, complaint) = self.introduction();
        self.text_hospital(hospital, Purpose::Request, REQUEST, &format!("{title}\n{head}{complaint}")).await
    }

    async fn alert(&mut self, hospital: i64, alert: Alert, replaces_earlier: bool) -> Result<()> {
        let case = &self.stored.case;
        let topic = alert_topic(hospital);
        if replaces_earlier {
            self.cancel(&[&topic]).await?;
        }
        self.push(hospital, &topic, &about_case(case, alert.label())).await
    }

    async fn not_coming(&mut self, hospital: i64) -> Result<()> {
        let why = self.stored.case.state.ending.map_or("救急隊が搬送先を変更", Code::label);
        self.cancel(&[&alert_topic(hospital)]).await?;
        let body = self.stored.case.number.to_string();
        let push = Push { title: "来院の取り消し".into(), body, address: "/hospital".into() };
        self.push(hospital, LASTING, &push).await?;
        self.notify(hospital, Purpose::NotComing, LASTING, &format!("は来院しません（{why}）")).await
    }

    async fn elsewhere(&mut self, hospital: i64, what: Elsewhere) -> Result<()> {
        let (purpose, news) = match what {
            Elsewhere::Confirmed => (Purpose::ConfirmedElsewhere, "は他院が受入確定しました".into()),
            Elsewhere::Withdrawn => {
                (Purpose::WithdrawnElsewhere, "は他院が受入確定を取り下げ、搬送先調整中に戻りました".into())
            }
            Elsewhere::Redirected => {
                (Purpose::WithdrawnElsewhere, "は救急隊が搬送先を変更し、搬送先調整中に戻りました".into())
            }
            Elsewhere::Ended(Ending::HandedOver) => (Purpose::Ended, "は他院に搬送されました".into()),
            Elsewhere::Ended(ending) => {
                (Purpose::Ended, format!("の調整は終了しました（{}）", ending.label()))
            }
        };
        self.notify(hospital, purpose, DESTINATION, &news).await
    }

    /// A notice and an SMS.
    async fn notify(&mut self, hospital: i64, purpose: Purpose, topic: &str, news: &str) -> Result<()> {
        let case = &self.stored.case;
        let text = format!("{}{news}", label(case));
        let hidden_at = case.state.registered_at + VISIBLE_FOR;
        let is_urgent = purpose == Purpose::NotComing || case.state.agreed == Some(hospital);
        notices::post(self.write, hospital, case.number, hidden_at, &text, is_urgent).await?;
        self.text_hospital(hospital, purpose, topic, &text).await
    }

    /// To the users that the hospital's routes choose, and the doctors who were asked.
    async fn push(&mut self, hospital: i64, topic: &str, push: &Push) -> Result<()> {
        let subscribed = alerts::subscribed(self.write.db(), hospital).await?;
        if subscribed.is_empty() {
            return Ok(());
        }
        let routes = routing::routes(self.write.db(), hospital).await?;
        let log = &self.stored.case.content.log;
        let mut wanted = routed(&routes, &log.categories, self.write.now);
        wanted.extend(&log.asked_doctors);
        self.push_to(hospital, &to_push(&subscribed, &routes, &wanted), topic, push).await
    }

    async fn push_to(&mut self, hospital: i64, users: &[i64], topic: &str, push: &Push) -> Result<()> {
        let about = Some((self.stored.case.number, topic));
        alerts::push(self.write, hospital, Some(users), self.stored.region, about, push).await
    }

    async fn text_crew(&mut self, purpose: Purpose, topic: &str, text: &str) -> Result<()> {
        let Some(number) = self.stored.case.content.phone.clone() else { return Ok(()) };
        self.queue(Message::sms(purpose, &self.stored.crew.name, number, text), topic).await
    }

    async fn text_hospital(
        &mut self,
        hospital: i64,
        purpose: Purpose,
        topic: &str,
        text: &str,
    ) -> Result<()> {
        for number in phones::hospital_phones(self.write.db(), hospital).await? {
            self.queue(Message::sms(purpose, self.stored.case.hospital_name(hospital), number, text), topic)
                .await?;
        }
        Ok(())
    }

    async fn queue(&mut self, message: Message, topic: &str) -> Result<()> {
        queue::add(self.write, Some(self.stored.region), message.on(self.stored.case.number, topic)).await
    }

    async fn cancel(&mut self, topics: &[&str]) -> Result<()> {
        queue::cancel(self.write, self.stored.case.number, topics).await
    }
}
