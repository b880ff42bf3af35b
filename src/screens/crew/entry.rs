//! What each step of the wizard holds. All of it can be typed into before the WASM arrives.

use super::dispatched::Dispatched;
use super::fields::{Chips, Choose, ErrorSummary, FORM, declarations, move_on};
use super::findings::FindingsStep;
use super::foot::Foot;
use super::join::JoinCase;
use super::keypad::VitalsPad;
use super::medicine_qr::MedicineQr;
use super::offers::Offers;
use super::outcomes::Outcomes;
use super::own_cases::OwnCases;
use super::pairing::Pairing;
use super::patient_fields::{self as groups, Notification};
use super::photo_picker::PhotoPicker;
use super::sentence::SentenceBox;
use super::steps::{self, FIRST, SENDING};
use super::story_line::story_line;
use super::wizard::Flow;
use crate::ui::field::FieldProblem;
use crate::ui::slim::Slim;
use domain::code::Code;
use domain::patient::Sex;
use domain::patient::details::COMPLAINTS;
use domain::patient::form::{Field, Form};
use leptos::prelude::*;

/// The rest are on a side page.
const COMMONEST: [&str; 8] =
    ["胸痛", "呼吸困難", "意識障害", "麻痺・ろれつ不良", "頭痛", "腹痛", "転倒", "発熱"];

#[component]
pub fn EntryForm(flow: Flow) -> AnyView {
    let Flow { vehicle, errors, place, .. } = flow;
    let form = Signal::derive(move || flow.draft.with(|draft| draft.form.clone()));
    let on_input = move |event| {
        flow.read_input();
        move_on(&event, &form.get_untracked());
    };
    let scene = format!("/c/{}/scene", vehicle.token.get_value());
    let (has_incident, region) =
        vehicle.ambulance.with_value(|ambulance| (ambulance.has_incident, ambulance.region_id));
    let rarer: Vec<&'static str> =
        COMPLAINTS.iter().copied().filter(|word| !COMMONEST.contains(word)).collect();
    let panes = vec![
        place.pane(FIRST, patient(flow)),
        place.pane(
            "step-1-complaint",
            vec![view! { <div class="chips">{chips(&rarer)}</div> }.served(), groups::complaint_text(errors)]
                .served(),
        ),
        place.pane("step-1-name", groups::identity(errors, form)),
        place.pane("step-1-history", groups::history(errors)),
        place.pane("step-1-photos", view! { <PhotoPicker photos=flow.photos /> }.into_any()),
        place.pane("step-2", view! { <VitalsPad errors form /> }.into_any()),
        place.pane("step-3", view! { <FindingsStep vehicle errors form /> }.into_any()),
        place.pane("step-4", vec![groups::story(errors), more_of_the_story(flow)].served()),
        place.pane(
            "step-4-hospital",
            vec![groups::usual_hospital(vehicle, errors), story_line(flow, "visits", "受診歴", &[])].served(),
        ),
        place.pane(
            "step-4-family",
            vec![
                story_line(flow, "family_told", "家族への連絡", &["連絡済み", "未連絡", "つながらない"]),
                view! { <Chips field=Field::Companion errors /> }.into_any(),
                story_line(flow, "family_wish", "家族の希望病院", &[]),
                story_line(flow, "last_meal", "最終食事", &[]),
            ]
            .served(),
        ),
        place.pane("step-4-life", groups::life(errors)),
        place.pane("step-4-care", groups::care(errors)),
        place.pane(SENDING, view! { <Notification vehicle errors /> }.into_any()),
    ];
    let menu = view! {
        <div class="links">
            <a href=scene.clone()>"多数傷病者の登録"</a>
            <a href=format!("#{SENDING}")>"通知先・SMS"</a>
            <a href="#availability">"病院の状況"</a>
            <a href=format!("/privacy?region={region}")>"プライバシーポリシー"</a>
        </div>
        <JoinCase outbox=flow.outbox />
        <Pairing vehicle />
        <Outcomes vehicle />
    }
    .served();
    view! {
        {place.tabs()}
        <div class="wizard-news" class:away=move || !place.is_first()>
            <a class="button unsent first-only" href=scene hidden=!has_incident data-keep-now=has_incident>
                "多数傷病者事案が発生しています"
            </a>
            <ErrorSummary errors />
            <Dispatched flow />
            <div class="first-only"><Offers flow /></div>
        </div>
        // With no submit button, Enter does nothing: it may only be ending an IME conversion.
        <form id=FORM method="post" autocomplete="off" on:input=on_input>{panes}</form>
        {place.pane("step-1-menu", menu)}
        <Foot flow form />
    }
    .served()
}

fn patient(flow: Flow) -> AnyView {
    let errors = flow.errors;
    // With a critical patient there is nothing more to type.
    let on_declare = move |_| {
        if flow.draft.with_untracked(|draft| !draft.form.get(Field::Declared).is_empty()) {
            flow.review();
        }
    };
    let (age, age_error) = (Field::EstimatedAge.code(), errors.of(Field::EstimatedAge));
    let photos = move || match flow.draft.with(|draft| draft.photos.len()) {
        0 => "写真".to_owned(),
        count => format!("写真 {count}"),
    };
    let others = move || flow.draft.with(|draft| other_complaints(&draft.form));
    view! {
        <div class="quick">
            <div class="declared" on:change=on_declare>
                <Choose field=Field::Declared errors options=declarations() />
            </div>
            <MedicineQr />
            <a class="button" href="#step-1-photos">{photos}</a>
        </div>
        <SentenceBox flow />
        <div class="who">
            <Choose field=Field::Sex errors options=Sex::choices() />
            <label>
                <input
                    id=age
                    name=age
                    inputmode="numeric"
                    placeholder="年齢"
                    aria-label=Field::EstimatedAge.label()
                    aria-invalid=move || age_error.with(Option::is_some).then_some("true")
                    aria-describedby="estimated_age-error"
                />
                "歳"
            </label>
        </div>
        <FieldProblem name=age error=age_error />
        <div id=Field::ComplaintChips.code() class="chips" role="group" aria-label="主訴">
            {chips(&COMMONEST)}
            <a class="button" class:filled=move || !others().is_empty() href="#step-1-complaint">
                <span>{move || Some(others()).filter(|text| !text.is_empty()).unwrap_or("ほかの主訴…".into())}</span>
            </a>
        </div>
        <div class="side-links">
            {link(flow, "step-1-name", &[Field::Name, Field::BirthYear])}
            {link(flow, "step-1-history", &[Field::HistoryChips, Field::History])}
        </div>
        // Last, so that nothing moves when these arrive.
        <OwnCases outbox=flow.outbox />
    }
    .served()
}

/// Those that the first step has no button for.
fn other_complaints(form: &Form) -> String {
    let words = form.ticked(Field::ComplaintChips).chain([form.get(Field::Complaint)]);
    words.filter(|word| !word.is_empty() && !COMMONEST.contains(word)).collect::<Vec<_>>().join("、")
}

fn chips(words: &[&'static str]) -> AnyView {
    let chip = |word: &'static str| {
        view! {
            <label class="choice">
                <input type="checkbox" name=Field::ComplaintChips.code() value=word /><span>{word}</span>
            </label>
        }
    };
    words.iter().copied().map(chip).collect_view().served()
}

fn more_of_the_story(flow: Flow) -> AnyView {
    view! {
        <div class="side-links">
            {link(flow, "step-4-hospital", &[Field::UsualHospital, Field::UsualClinic])}
            {link(flow, "step-4-family", &[Field::Companion])}
            {link(flow, "step-4-life", &[Field::DailyActivity, Field::CareLevel, Field::Residence])}
            {link(flow, "step-4-care", &[Field::Treatment, Field::ArrivalMinutes])}
        </div>
    }
    .served()
}

/// To a side page. It is ticked once one of `fields` there is filled.
fn link(flow: Flow, id: &'static str, fields: &'static [Field]) -> AnyView {
    let is_filled =
        move || flow.draft.with(|draft| fields.iter().any(|field| !draft.form.get(*field).is_empty()));
    view! { <a class="button" class:filled=is_filled href=format!("#{id}")>{steps::title(id)}</a> }.served()
}
