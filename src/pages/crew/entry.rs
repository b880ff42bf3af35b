//! The entry screen. It can be typed into before the WASM arrives.

use super::fields::{Choose, ErrorSummary, Errors, Text};
use super::photo_picker::{Countdown, PhotoPicker};
use super::wizard::Flow;
use crate::browser::{clock, page};
use crate::domain::birth::{self, Age, Era};
use crate::domain::code::Code;
use crate::domain::form::{Field, Form, Reader};
use crate::domain::patient::Sex;
use crate::domain::vitals::{JCS_LEVELS, JcsMark, Scale};
use crate::ui::field::{FieldProblem, Keyboard};
use leptos::prelude::*;

pub const FORM: &str = "patient-form";

#[component]
pub fn EntryForm(flow: Flow) -> AnyView {
    let errors = flow.errors;
    let hydrated = page::is_hydrated();
    let form = Signal::derive(move || flow.draft.with(|draft| draft.form.clone()));
    view! {
        <ErrorSummary errors />
        // With no submit button, Enter does nothing: it may only be ending an IME conversion.
        <form id=FORM class="stack" method="post" autocomplete="off" on:input=move |_| flow.read_form()>
            <p class="hint">"分からない項目は空欄のままで登録できます。"</p>
            <Person errors form />
            <section class="card">
                <Text field=Field::Complaint errors keyboard=Keyboard::Lines hint="氏名は書かないでください" />
                <Text field=Field::History errors keyboard=Keyboard::Lines />
            </section>
            <details class="card">
                <summary>"バイタルサイン"</summary>
                <VitalFields errors />
            </details>
            <PhotoPicker photos=flow.photos />
            <Notification flow />
        </form>
        <footer class="links">
            <a href=format!("/privacy?region={}", flow.cab.ambulance.with_value(|ambulance| ambulance.region_id))>
                "プライバシーポリシー"
            </a>
        </footer>
        <div class="action-bar">
            <Countdown flow />
            <button class="button primary" disabled=move || !hydrated.get() || flow.busy.get() on:click=move |_| flow.review()>
                {move || if hydrated.get() { "次へ" } else { "準備中…" }}
            </button>
        </div>
    }
    .into_any()
}

#[component]
pub fn Person(errors: Errors, form: Signal<Form>) -> AnyView {
    let age = move || {
        let form = form.get();
        // Checked first because the server, which renders an empty form, has no device clock.
        form.fields().next()?;
        let today = clock::device_now().date();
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
    };
    view! {
        <section class="card">
            <Text field=Field::Name errors hint="受入確定した病院にだけ表示されます" />
            <Choose field=Field::Sex errors options=Sex::choices() />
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
            <Text field=Field::EstimatedAge errors keyboard=Keyboard::Digits hint="歳　生年月日が分からないとき" />
        </section>
    }
    .into_any()
}

#[component]
pub fn VitalFields(errors: Errors) -> AnyView {
    let levels = JCS_LEVELS.iter().map(|level| (level.to_string(), level.to_string()));
    let levels = levels.chain([(String::new(), "未測定".into())]).collect();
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
            </div>
        </div>
    }
    .into_any()
}

#[component]
fn Notification(flow: Flow) -> AnyView {
    let ambulance = flow.cab.ambulance.get_value();
    let options = ambulance.areas.iter().map(|area| (area.id.to_string(), area.name.clone())).collect();
    let ticked = ambulance.areas.iter().filter(|area| area.ticked).map(|area| area.id.to_string()).collect();
    let hint = match ambulance.masked_phone {
        Some(masked) => format!("空欄なら {masked} に送ります。不要なら「+」"),
        None => "必須。不要なら「+」".into(),
    };
    view! {
        <section class="card">
            <Choose field=Field::Areas errors=flow.errors options ticked many=true />
            <Text field=Field::Phone errors=flow.errors keyboard=Keyboard::Phone hint />
        </section>
    }
    .into_any()
}
