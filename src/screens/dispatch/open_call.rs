//! The call in hand: what has been entered, and recording it.

use super::news::Sent;
use super::questions::QUESTIONS;
use crate::api::dispatch;
use crate::api::payloads::dispatch::{CallDesk, CallRecord, Caller, Referral};
use crate::browser::{clock, form, page};
use domain::code::Code;
use domain::number;
use domain::patient::Sex;
use domain::patient::birth::MAX_AGE;
use domain::rules::urgency::Edition;
use domain::rules::urgency::{Level, Stage};
use leptos::prelude::*;
use leptos::task::spawn_local;

pub const FORM: &str = "call-form";

#[derive(Clone, Copy)]
pub struct OpenCall {
    pub stage: Stage,
    pub edition: StoredValue<Edition>,
    /// Id, name, and whether it has a paired device.
    pub crews: StoredValue<Vec<(i64, String, bool)>>,
    /// Saving again under the same one revises the call.
    pub command: StoredValue<String>,
    pub answers: RwSignal<Vec<String>>,
    /// The telephone advice that this call carries on.
    pub referral: RwSignal<Option<Referral>>,
    /// This call's id, once it has been passed to 119.
    pub referred: RwSignal<Option<i64>>,
    pub sent: RwSignal<Option<Sent>>,
    pub problem: RwSignal<Option<String>>,
    /// Takes a line that says what was recorded.
    on_done: Callback<String>,
}

impl OpenCall {
    pub fn new(stage: Stage, desk: &CallDesk, on_done: Callback<String>) -> OpenCall {
        OpenCall {
            stage,
            edition: StoredValue::new(desk.edition.clone()),
            crews: StoredValue::new(desk.crews.clone()),
            command: StoredValue::default(),
            answers: RwSignal::default(),
            referral: RwSignal::default(),
            referred: RwSignal::default(),
            sent: RwSignal::default(),
            problem: RwSignal::default(),
            on_done,
        }
    }

    pub fn is_blank(self) -> bool {
        self.answers.read_untracked().is_empty() && form::read_fields(FORM).values().all(String::is_empty)
    }

    pub fn take_up(self, referral: Referral) {
        let Caller { address, age, sex, complaint } = &referral.caller;
        let age = age.map(|age| age.to_string()).unwrap_or_default();
        form::fill_fields(
            FORM,
            &[("address", address), ("age", &age), ("sex", sex.code()), ("complaint", complaint)],
        );
        self.referral.set(Some(referral));
        page::focus(QUESTIONS);
    }

    fn record(self) -> Result<CallRecord, String> {
        let fields = form::read_fields(FORM);
        Ok(CallRecord {
            stage: self.stage,
            edition: self.edition.read_value().id,
            caller: read_caller(&fields)?,
            answers: self.answers.get(),
            chosen: fields.get("level").and_then(|code| Level::from_code(code)),
            crew: fields.get("crew").and_then(|id| id.parse().ok()),
            referral: self.referral.get().map(|referral| referral.id),
        })
    }

    /// Once a crew is sent the call stays open until `is_last`, for the rest of the questions and for corrections.
    pub fn save(self, is_last: bool) {
        let record = match self.record() {
            Ok(record) => record,
            Err(message) => return self.problem.set(Some(message)),
        };
        let level = record.chosen.or(self.edition.read_value().protocol.walk(&record.answers).level);
        let crew = self.crews.get_value().into_iter().find(|(id, ..)| Some(*id) == record.crew);
        let stays_open = !is_last && (crew.is_some() || self.sent.read().is_some());
        let command = self.command.get_value();
        spawn_local(async move {
            match clock::retrying(|| dispatch::record_call(command.clone(), record.clone())).await {
                Ok(call) if level == Some(Level::Red) => _ = self.referred.try_set(Some(call)),
                Ok(call) if stays_open => {
                    let crew = crew.map(|(_, name, is_paired)| (name, is_paired));
                    self.problem.try_set(None);
                    self.sent.try_set(Some(Sent { call, crew, received_at: None }));
                }
                Ok(_) => {
                    self.on_done.try_run(format!(
                        "緊急度「{}」で記録しました。",
                        level.map_or("未判定", Code::label)
                    ));
                }
                Err(error) => _ = self.problem.try_set(Some(error.message)),
            }
        });
    }
}

fn read_caller(fields: &form::Fields) -> Result<Caller, String> {
    let typed = |name| fields.get(name).map_or("", |text| text.trim());
    let age = number::whole(typed("age")).filter(|age| *age <= MAX_AGE);
    if age.is_none() && !typed("age").is_empty() {
        return Err("年齢は0〜130の数字で入力してください。".into());
    }
    Ok(Caller {
        address: typed("address").into(),
        age,
        sex: Sex::from_code(typed("sex")).unwrap_or(Sex::Unknown),
        complaint: typed("complaint").into(),
    })
}
