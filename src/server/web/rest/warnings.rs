//! Names what a request held that was dropped or doubted. A warning never quotes a value.

use super::payloads::Warning;
use crate::api::Result;
use crate::api::payloads::crew::CrewCase;
use crate::server::auth::CaseCrew;
use crate::server::care::cases::export::{self, Links};
use crate::server::care::rules::{protocols, standards};
use crate::server::records::App;
use domain::code::Code;
use domain::number;
use domain::patient::birth::Era;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::vitals::{JcsMark, Scale, Vitals};
use domain::patient::{SmsTo, details};
use domain::rules::urgency::{ADULT, Edition, Level, Stage};
use domain::time::Timestamp;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Of one kind from one request, so that a reply stays small.
const MOST_NAMED: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Register,
    Amend,
    AddVitals,
}

pub fn of_query(query: Option<&str>, known: &[&str]) -> Vec<Warning> {
    let names =
        url::form_urlencoded::parse(query.unwrap_or("").as_bytes()).map(|(name, _)| name.into_owned());
    let unknown: BTreeSet<String> = names.filter(|name| !known.contains(&name.as_str())).collect();
    let warning = |name: &String| Warning::new(name, "この操作にないパラメーターのため、使いませんでした。");
    unknown.iter().take(MOST_NAMED).map(warning).collect()
}

/// `case` is as the operation left it.
pub async fn of_form(
    app: &App,
    crew: &CaseCrew,
    operation: Operation,
    sent: &Form,
    case: &CrewCase,
) -> Result<Vec<Warning>> {
    let links = export::links(app, crew).await?;
    let (mut db, region) = (app.db.read().await?, crew.crew().region());
    let whole = if operation == Operation::Amend { &case.form } else { sent };
    let edition = protocols::named(app, &mut db, region, &case.patient.triage.protocol).await?;
    let categories = standards::categories(app, &mut db, region).await?;
    let check = Check { operation, sent, whole, case, links, edition, categories };
    let mentioned = Field::ALL.iter().copied().filter(|field| sent.mentions(*field));
    let warnings = |field: Field| {
        check.doubts(field).into_iter().map(move |message| Warning::new(field.code(), &message))
    };
    Ok(mentioned.flat_map(warnings).collect())
}

struct Check<'a> {
    operation: Operation,
    sent: &'a Form,
    /// For a correction, with the fields that it was laid over.
    whole: &'a Form,
    case: &'a CrewCase,
    links: Links,
    edition: Arc<Edition>,
    categories: Vec<String>,
}

impl Check<'_> {
    fn doubts(&self, field: Field) -> Vec<String> {
        if self.operation == Operation::AddVitals && !field.is_vital() {
            let message = "バイタルサインではないため、記録しませんでした。PATCH で送ってください。";
            return Vec::from_iter((!self.sent.get(field).is_empty()).then(|| message.to_owned()));
        }
        self.of_items(field).into_iter().chain(self.of_whole(field).map(String::from)).collect()
    }

    /// For a field that is a list joined by commas.
    fn of_items(&self, field: Field) -> Option<String> {
        let words = details::choices(field);
        let consequence = match field {
            Field::Findings => "プロトコルにない所見のため、判定に使いません",
            Field::JcsMarks => "R・I・A のどれでもないため、記録しませんでした",
            Field::Areas => "通知できる二次医療圏のIDではないため、通知しませんでした",
            _ if !words.is_empty() => "選択肢にないため、文章として記録しました",
            _ => return None,
        };
        let is_known = |item: &str| match field {
            Field::Findings => {
                item.trim() == ADULT || self.edition.protocol.findings().any(|known| known.id == item.trim())
            }
            Field::JcsMarks => JcsMark::from_code(item).is_some(),
            Field::Areas => item.parse::<i64>().is_ok_and(|id| self.links.areas.contains(&id)),
            _ => words.contains(&item),
        };
        let unknown = self.sent.ticked(field).enumerate().filter(|(_, item)| !is_known(item));
        let places: Vec<String> =
            unknown.take(MOST_NAMED).map(|(index, _)| (index + 1).to_string()).collect();
        (!places.is_empty()).then(|| format!("{}番目の値は、{consequence}。", places.join("・")))
    }

    fn of_whole(&self, field: Field) -> Option<&'static str> {
        let (text, is_amendment) = (self.sent.get(field), self.operation == Operation::Amend);
        let has_birth = self.case.patient.identity.birth.is_some();
        Some(match field {
            Field::Areas if is_amendment && self.leaves_out_an_area() => {
                "通知済みの二次医療圏は外せません。追加だけを行いました。"
            }
            Field::Phone if !self.is_phone_taken() => {
                "登録済みの電話番号と確認できないため、SMSの宛先にしませんでした。"
            }
            _ if text.is_empty() => return None,
            Field::Urgency
                if Level::from_code(text).is_none_or(|level| !Stage::Field.levels().contains(&level)) =>
            {
                "現場の緊急度の選択肢にないため、救急隊の判断はないものとして扱いました。"
            }
            Field::Category if !self.categories.iter().any(|name| name == text) => {
                "実施基準にない分類のため、病院の順位に使いません。"
            }
            Field::Protocol if text.parse::<i64>().ok() != Some(self.edition.id) => {
                "この地域で使えるプロトコルのIDではないため、使いませんでした。"
            }
            Field::Assignment if self.links.call.is_none() || text.parse::<i64>().ok() != self.links.call => {
                "通報と結び付けませんでした。結び付けられるのは登録時だけで、この救急隊への未使用の通報に限ります。"
            }
            Field::UsualHospital if !self.case.board.recipients.iter().any(|to| to.hospital.name == text) => {
                "通知先の医療機関の名称と一致しないため、文章として記録し、病院の順位には使いません。"
            }
            Field::Era if !has_birth => "生年月日がないため、使いませんでした。",
            Field::Era if text != Era::Western.code() && self.has_western_year() => {
                "年が4桁のため、元号を使わず西暦として読みました。"
            }
            Field::EstimatedAge if has_birth => "生年月日があるため、年齢は生年月日から求めました。",
            Field::Scale if Scale::from_code(text).is_none() => {
                "jcs でも gcs でもないため、使いませんでした。"
            }
            // Alone it would have been refused. Beside the other scale it is only passed over.
            Field::Jcs | Field::Gcs if !reads_alone(field, text) => "読み取れないため、記録しませんでした。",
            Field::JcsMarks if !reads_alone(Field::Jcs, self.whole.get(Field::Jcs)) => {
                "JCSの数字がないため、記録しませんでした。"
            }
            _ => return None,
        })
    }

    fn leaves_out_an_area(&self) -> bool {
        let is_listed = |area: &i64| self.sent.ticked(Field::Areas).any(|id| id == area.to_string());
        !self.links.areas.iter().all(is_listed)
    }

    fn is_phone_taken(&self) -> bool {
        match SmsTo::read(&mut Reader::new(self.sent)) {
            SmsTo::Nobody => true,
            SmsTo::Registered => self.links.phone.is_some(),
            SmsTo::Number(number) => self.links.phone == Some(number),
        }
    }

    fn has_western_year(&self) -> bool {
        number::whole(self.whole.get(Field::BirthYear).trim_end_matches('年'))
            .is_some_and(|year| year >= 1000)
    }
}

fn reads_alone(field: Field, text: &str) -> bool {
    Vitals::read(&mut Reader::new(&Form::from([(field, text)])), Timestamp::default()).is_some()
}
