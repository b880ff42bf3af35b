//! The fields about a patient, shared by entry and correction.

use super::Vehicle;
use super::fields::{Chips, Choose, Errors, Text};
use super::heard::Heard;
use super::suggestion::Suggestion;
use super::urgency_fields::UrgencyFields;
use crate::browser::clock;
use crate::ui::field::{FieldProblem, Keyboard};
use crate::ui::fold::Fold;
use domain::code::Code;
use domain::patient::Sex;
use domain::patient::birth::{self, Age, Era};
use domain::patient::details::OnsetDay;
use domain::patient::form::{Field, Form, Reader};
use domain::patient::vitals::{JCS_LEVELS, JcsMark, Rhythm, Scale};
use leptos::prelude::*;

#[component]
pub fn PatientFields(
    vehicle: Vehicle,
    errors: Errors,
    form: Signal<Form>,
    suggestion: Suggestion,
) -> AnyView {
    view! {
        <section class="card">
            <Choose field=Field::Sex errors options=Sex::choices() />
            <BirthDate errors form />
            <Text field=Field::EstimatedAge errors keyboard=Keyboard::Digits hint="歳　生年月日が分からないとき" />
            <Text field=Field::Name errors hint="受入確定した病院にだけ表示されます" />
            // Shown only when a 119 call has filled it in.
            <div hidden=move || form.with(|form| form.get(Field::Assignment).is_empty())>
                <Text field=Field::Address errors hint="受入確定した病院にだけ表示されます" />
                <input name=Field::Assignment.code() hidden />
            </div>
        </section>
        <section class="card">
            <Chips field=Field::ComplaintChips errors />
            <Text field=Field::Complaint errors keyboard=Keyboard::Lines hint="氏名は書かないでください" />
            <Heard source=Field::Complaint form />
            <Chips field=Field::HistoryChips errors />
            <Text field=Field::History errors keyboard=Keyboard::Lines />
        </section>
        <Fold title="バイタルサイン"><VitalFields errors /></Fold>
        <UrgencyFields vehicle errors suggestion />
        <Details vehicle errors form />
    }
    .into_any()
}

#[component]
fn BirthDate(errors: Errors, form: Signal<Form>) -> AnyView {
    let age = move || {
        let form = form.get();
        // Checked first because the server, which renders an empty form, has no device clock.
        form.fields().next()?;
        let today = clock::server_now().date();
        let birth = birth::read(&mut Reader::new(&form), today)?;
        Some(format!("{}　{}", Age::on(today, birth), birth::show(birth)))
    };
    let error = errors.of(Field::BirthYear);
    let part = move |field: Field, unit: &'static str| {
        view! {
            <label>
                <input
                    id=field.code()
                    name=field.code()
                    inputmode="numeric"
                    aria-invalid=move || error.with(Option::is_some).then_some("true")
                    aria-describedby="birth_year-error"
                />
                {unit}
            </label>
        }
        .into_any()
    };
    view! {
        <fieldset class="field birth">
            <legend>"生年月日"</legend>
            <Choose field=Field::Era errors options=Era::choices() ticked=vec![Era::Showa.code().into()] />
            <div class="date-parts">
                {part(Field::BirthYear, "年")}
                {part(Field::BirthMonth, "月")}
                {part(Field::BirthDay, "日")}
            </div>
            <FieldProblem name=Field::BirthYear.code() error />
            <output class="echo">{age}</output>
        </fieldset>
    }
    .into_any()
}

#[component]
pub fn VitalFields(errors: Errors) -> AnyView {
    let levels = JCS_LEVELS.iter().map(|level| (level.to_string(), level.to_string()));
    let levels = levels.chain([(String::new(), "未測定".into())]).collect();
    let rhythms = Rhythm::choices().into_iter().chain([(String::new(), "未確認".into())]).collect();
    let number =
        move |field, hint: &'static str| view! { <Text field errors keyboard=Keyboard::Digits hint /> };
    view! {
        <div class="stack consciousness">
            <Choose field=Field::Scale errors options=Scale::choices() ticked=vec![Scale::Jcs.code().into()] />
            <div class="stack by-jcs">
                <Choose field=Field::Jcs errors options=levels />
                <Choose field=Field::JcsMarks errors options=JcsMark::choices() many=true />
            </div>
            <div class="by-gcs">{number(Field::Gcs, "E・V・Mの順に3桁（例 456）")}</div>
            <div class="pairs">
                {number(Field::Breathing, "回/分")}
                {number(Field::Pulse, "回/分")}
                {number(Field::Systolic, "mmHg")}
                {number(Field::Diastolic, "mmHg")}
                {number(Field::Spo2, "%")}
                <Text field=Field::Temperature errors keyboard=Keyboard::Decimal hint="℃" />
                <Text field=Field::Oxygen errors keyboard=Keyboard::Decimal hint="L/分" />
                {number(Field::Spo2OnOxygen, "%")}
            </div>
            <Choose field=Field::Rhythm errors options=rhythms />
        </div>
    }
    .into_any()
}

#[component]
fn Details(vehicle: Vehicle, errors: Errors, form: Signal<Form>) -> AnyView {
    let areas = vehicle.ambulance.with_value(|ambulance| ambulance.areas.clone());
    let hospitals = areas.into_iter().flat_map(|area| area.hospitals);
    let hospitals = hospitals
        .map(|hospital| view! { <option value=hospital.name.clone()>{hospital.name.clone()}</option> });
    let usual = Field::UsualHospital;
    view! {
        <Fold title="経過・かかりつけ・服薬">
            <Text field=Field::Event errors keyboard=Keyboard::Lines />
            <Heard source=Field::Event form />
            <Choose field=Field::OnsetDay errors options=OnsetDay::choices() />
            <Text
                field=Field::OnsetTime
                errors
                keyboard=Keyboard::Digits
                hint="例 0930。不明なら最後に元気だった時刻"
            />
            <div class="field">
                <label for=usual.code()>{usual.label()}</label>
                <select id=usual.code() name=usual.code()>
                    <option value="">"なし・不明"</option>
                    {hospitals.collect_view()}
                </select>
            </div>
            <Text field=Field::UsualClinic errors />
            <Text field=Field::Medicines errors keyboard=Keyboard::Lines hint="お薬手帳の写真でも構いません" />
            <Text field=Field::Allergies errors />
        </Fold>
        <Fold title="生活・同乗者・処置・到着予定">
            <Chips field=Field::DailyActivity errors single=true />
            <Chips field=Field::CareLevel errors single=true />
            <Chips field=Field::Residence errors single=true />
            <Chips field=Field::Companion errors />
            <Chips field=Field::Treatment errors />
            <Text field=Field::ArrivalMinutes errors keyboard=Keyboard::Digits hint="今から何分後か" />
        </Fold>
    }
    .into_any()
}

#[component]
pub fn Notification(vehicle: Vehicle, errors: Errors) -> AnyView {
    let areas = vehicle.ambulance.with_value(|ambulance| ambulance.areas.clone());
    let options = areas.iter().map(|area| (area.id.to_string(), area.name.clone())).collect();
    let ticked = areas.iter().filter(|area| area.ticked).map(|area| area.id.to_string()).collect();
    let hint = match vehicle.ambulance.with_value(|ambulance| ambulance.masked_phone.clone()) {
        Some(masked) => format!("空欄なら {masked} に送ります。不要なら「+」"),
        None => "必須。不要なら「+」".into(),
    };
    view! {
        <section class="card">
            <Choose field=Field::Areas errors options ticked many=true />
            <Text field=Field::Phone errors keyboard=Keyboard::Phone hint />
        </section>
    }
    .into_any()
}
