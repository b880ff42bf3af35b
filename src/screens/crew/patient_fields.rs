//! The fields about a patient, in the groups that the wizard and a correction share.

use super::Vehicle;
use super::fields::{Chips, Choose, Errors, Text};
use crate::browser::clock;
use crate::ui::field::{FieldProblem, Keyboard};
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::patient::birth::{self, Age, Era};
use domain::patient::details::OnsetDay;
use domain::patient::form::{Field, Form, Reader};
use leptos::prelude::*;

pub fn identity(errors: Errors, form: Signal<Form>) -> AnyView {
    view! {
        <Text field=Field::Name errors hint="受入確定した病院にだけ表示されます" />
        <BirthDate errors form />
        // Shown only when a 119 call has filled it in.
        <div hidden=move || form.with(|form| form.get(Field::Assignment).is_empty())>
            <Text field=Field::Address errors hint="受入確定した病院にだけ表示されます" />
            <input name=Field::Assignment.code() hidden />
        </div>
    }
    .served()
}

pub fn complaint_text(errors: Errors) -> AnyView {
    view! { <Text field=Field::Complaint errors keyboard=Keyboard::Lines hint="氏名は書かないでください" /> }
        .into_any()
}

pub fn history(errors: Errors) -> AnyView {
    view! {
        <Chips field=Field::HistoryChips errors />
        <Text field=Field::History errors keyboard=Keyboard::Lines />
    }
    .served()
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
        .served()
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
    .served()
}

pub fn story(errors: Errors) -> AnyView {
    view! {
        <Text field=Field::Event errors keyboard=Keyboard::Lines />
        <Choose field=Field::OnsetDay errors options=OnsetDay::choices() />
        <Text field=Field::OnsetTime errors keyboard=Keyboard::Digits hint="例 0930。不明なら最後に元気だった時刻" />
        <Text field=Field::Medicines errors keyboard=Keyboard::Lines hint="お薬QRや写真でも構いません" />
        <Text field=Field::Allergies errors />
    }
    .served()
}

pub fn usual_hospital(vehicle: Vehicle, errors: Errors) -> AnyView {
    let areas = vehicle.ambulance.with_value(|ambulance| ambulance.areas.clone());
    let hospitals = areas.into_iter().flat_map(|area| area.hospitals);
    let hospitals = hospitals
        .map(|hospital| view! { <option value=hospital.name.clone()>{hospital.name.clone()}</option> });
    let usual = Field::UsualHospital;
    view! {
        <div class="field">
            <label for=usual.code()>{usual.label()}</label>
            <select id=usual.code() name=usual.code()>
                <option value="">"なし・不明"</option>
                {hospitals.collect_view()}
            </select>
        </div>
        <Text field=Field::UsualClinic errors />
    }
    .served()
}

pub fn life(errors: Errors) -> AnyView {
    view! {
        <Chips field=Field::DailyActivity errors single=true />
        <Chips field=Field::CareLevel errors single=true />
        <Chips field=Field::Residence errors single=true />
    }
    .served()
}

pub fn care(errors: Errors) -> AnyView {
    view! {
        <Chips field=Field::Treatment errors />
        <Text field=Field::ArrivalMinutes errors keyboard=Keyboard::Digits hint="今から何分後か" />
    }
    .served()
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
    .served()
}
