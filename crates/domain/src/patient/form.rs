//! The crew's form as typed. Browser and server run the same parsers over it.

use crate::code::{self, Code, codes};
use crate::number;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

codes! {
    /// The order matters: errors sort by it, and the vital signs and the details are each a range.
    /// The code is also the input's `name` and `id`.
    pub enum Field {
        Declared = "declared", "緊急の患者";
        Name = "name", "氏名";
        Address = "address", "現場の住所";
        /// The id of the 119 call that filled the form in.
        Assignment = "assignment", "通報";
        Sex = "sex", "性別";
        Era = "era", "元号";
        BirthYear = "birth_year", "生年月日";
        BirthMonth = "birth_month", "生まれた月";
        BirthDay = "birth_day", "生まれた日";
        EstimatedAge = "estimated_age", "推定年齢";
        ComplaintChips = "complaint_chips", "よくある主訴";
        Complaint = "complaint", "主訴";
        HistoryChips = "history_chips", "よくある既往歴";
        History = "history", "既往歴";
        Scale = "scale", "意識レベル";
        Jcs = "jcs", "JCS";
        JcsMarks = "jcs_marks", "JCSの付記";
        Gcs = "gcs", "GCS";
        Breathing = "breathing", "呼吸";
        Pulse = "pulse", "脈拍";
        Systolic = "systolic", "収縮期血圧";
        Diastolic = "diastolic", "拡張期血圧";
        Spo2 = "spo2", "SpO2";
        Temperature = "temperature", "体温";
        Rhythm = "rhythm", "脈の整・不整";
        Oxygen = "oxygen", "酸素投与";
        Spo2OnOxygen = "spo2_on_oxygen", "投与後SpO2";
        Findings = "findings", "観察所見";
        Urgency = "urgency", "救急隊が判断する緊急度";
        Category = "category", "傷病分類";
        /// The id of the version that the phone showed.
        Protocol = "protocol", "プロトコル";
        Event = "event", "発生状況";
        OnsetDay = "onset_day", "発症日";
        OnsetTime = "onset_time", "発症時刻";
        UsualHospital = "usual_hospital", "かかりつけ";
        UsualClinic = "usual_clinic", "その他の通院先";
        Medicines = "medicines", "服薬";
        Allergies = "allergies", "アレルギー";
        DailyActivity = "daily_activity", "日常生活";
        CareLevel = "care_level", "要介護度";
        Residence = "residence", "生活の場";
        Companion = "companion", "同乗者";
        Treatment = "treatment", "処置";
        ArrivalMinutes = "arrival_minutes", "到着までの時間";
        Areas = "areas", "通知先の二次医療圏";
        Phone = "phone", "SMSを受け取る電話番号";
    }
}

impl Field {
    pub fn is_vital(self) -> bool {
        (Field::Scale..=Field::Spo2OnOxygen).contains(&self)
    }
}

/// A missing field is an empty one. The ticked boxes of a group are joined by commas.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Form(BTreeMap<Field, String>);

impl<'de> Deserialize<'de> for Form {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Form, D::Error> {
        let mut form = Form::default();
        for (name, text) in BTreeMap::<String, String>::deserialize(from)? {
            match Field::from_code(&name) {
                Some(field) => form.set(field, text),
                None if code::PASSES_OVER_UNKNOWN => {}
                // Worded as serde words a key, which a refusal may quote. An unknown code is a value.
                None => return Err(serde::de::Error::custom(format!("unknown field `{name:.40}`"))),
            }
        }
        Ok(form)
    }
}

impl Form {
    pub fn get(&self, field: Field) -> &str {
        self.0.get(&field).map_or("", |text| text.trim())
    }

    pub fn as_typed(&self, field: Field) -> Option<&str> {
        self.0.get(&field).map(String::as_str)
    }

    pub fn set(&mut self, field: Field, text: impl Into<String>) {
        self.0.insert(field, text.into());
    }

    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.0.keys().copied().filter(|field| !self.get(*field).is_empty())
    }

    /// The fields in which `self` differs from `earlier`, emptied ones included.
    pub fn changes_from(&self, earlier: &Form) -> Form {
        let changed = self.0.iter().filter(|(field, _)| self.get(**field) != earlier.get(**field));
        Form(changed.map(|(field, text)| (*field, text.clone())).collect())
    }

    pub fn overlay(&mut self, changes: &Form) {
        self.0.extend(changes.0.clone());
    }

    pub fn mentions(&self, field: Field) -> bool {
        self.0.contains_key(&field)
    }

    pub fn mentions_any(&self, test: impl Fn(Field) -> bool) -> bool {
        self.0.keys().copied().any(test)
    }

    pub fn without(mut self, unwanted: impl Fn(Field) -> bool) -> Form {
        self.0.retain(|field, text| !unwanted(*field) && !text.is_empty());
        self
    }

    pub fn replace_vitals(&mut self, from: &Form) {
        self.0.retain(|field, _| !field.is_vital());
        self.overlay(&from.clone().without(|field| !field.is_vital()));
    }

    /// Minutes to arrival would be wrong by the time the form is opened again.
    pub fn worth_keeping(self) -> Form {
        self.without(|field| field == Field::ArrivalMinutes)
    }

    pub fn ticked(&self, field: Field) -> impl Iterator<Item = &str> {
        self.get(field).split(',').filter(|value| !value.is_empty())
    }
}

impl<const N: usize> From<[(Field, &str); N]> for Form {
    fn from(fields: [(Field, &str); N]) -> Form {
        Form(fields.into_iter().map(|(field, text)| (field, text.into())).collect())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldError {
    pub field: Field,
    pub message: String,
}

/// Reads a form and collects every problem, so that the crew sees them all at once.
pub struct Reader<'a> {
    pub form: &'a Form,
    errors: Vec<FieldError>,
}

impl<'a> Reader<'a> {
    pub fn new(form: &'a Form) -> Self {
        Reader { form, errors: Vec::new() }
    }

    /// Records a problem. The message is the field's label followed by `predicate`.
    pub fn refuse<T>(&mut self, field: Field, predicate: &str) -> Option<T> {
        let message = format!("{}{predicate}", field.label());
        self.errors.push(FieldError { field, message });
        None
    }

    /// `None` for an empty field, and for one that `parse` refuses.
    pub fn parsed<T>(
        &mut self,
        field: Field,
        predicate: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        match self.form.get(field) {
            "" => None,
            text => parse(text).or_else(|| self.refuse(field, predicate)),
        }
    }

    pub fn choice<T: Code>(&mut self, field: Field) -> Option<T> {
        self.parsed(field, "は選択肢から選んでください", T::from_code)
    }

    pub fn number(&mut self, field: Field, max: u32) -> Option<u32> {
        let predicate = format!("は0〜{max}の数字で入力してください");
        self.parsed(field, &predicate, |text| number::whole(text).filter(|n| *n <= max))
    }

    /// Kept exactly as typed, apart from spaces at either end.
    pub fn text(&mut self, field: Field, max_chars: usize) -> String {
        let text = self.form.get(field);
        let length = text.chars().count();
        if length > max_chars {
            self.refuse::<()>(field, &format!("は{max_chars}文字以内にしてください（現在{length}文字）"));
        }
        text.into()
    }

    /// Reads another form, and counts its problems with this one's.
    pub fn within<T>(&mut self, form: &Form, read: impl FnOnce(&mut Reader) -> T) -> T {
        let mut inner = Reader::new(form);
        let value = read(&mut inner);
        self.errors.extend(inner.errors);
        value
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub fn finish<T>(mut self, value: T) -> Result<T, Vec<FieldError>> {
        self.errors.sort_by_key(|error| error.field);
        if self.errors.is_empty() { Ok(value) } else { Err(self.errors) }
    }
}
