//! 修正・追記, and adding a set of vital signs.

use super::draft::Draft;
use super::fields::{Chips, Choose, ErrorSummary, Errors, FORM, Text, declarations, move_on};
use super::findings::FindingsStep;
use super::keypad::VitalsPad;
use super::own_case::OpenCase;
use super::patient_fields::{self, Notification};
use super::photo_picker::PhotoPicker;
use super::photos::Photos;
use super::suggestion::{Suggestion, SuggestionLines};
use super::{Screen, Vehicle};
use crate::browser::{clock, form, photo};
use crate::ui::dialog::Confirm;
use crate::ui::field::Keyboard;
use crate::ui::fold::Fold;
use crate::ui::slim::Slim;
use domain::case::exchange::CrewStep;
use domain::code::Code;
use domain::entry::Origin;
use domain::patient::chart::Chart;
use domain::patient::form::{Field, FieldError, Form, Reader};
use domain::patient::vitals::Vitals;
use domain::patient::{Sex, SmsTo};
use domain::time::Timestamp;
use leptos::prelude::*;
use leptos::task::spawn_local;

#[component]
pub fn AmendPage(own: OpenCase, only_vitals: bool) -> AnyView {
    let Some(case) = own.case.get_untracked() else { return ().into_any() };
    let (vehicle, key) = (own.outbox.vehicle, own.key.get_value());
    let draft_id = format!("{}-{key}", if only_vitals { "vitals" } else { "amend" });
    let draft = RwSignal::new(Draft { id: draft_id, is_amendment: true, ..Draft::default() });
    let (errors, photos) = (Errors::default(), Photos::for_draft(vehicle, draft));
    let (typed, original) = (RwSignal::new(Form::default()), StoredValue::new(Form::default()));
    // The draft holds only what differs, which is also all that is sent.
    let read = move || {
        typed.set(form::read(FORM));
        draft.update(|draft| draft.form = typed.get_untracked().changes_from(&original.get_value()));
    };
    // The pad marks values by the patient's age, which a later set does not hold.
    let patient = untrack(|| own.with_queued_changes(case.form.clone())).without(Field::is_vital);
    let with_patient = Signal::derive(move || {
        let mut form = patient.clone();
        form.overlay(&typed.get());
        form
    });
    let stored_form =
        if only_vitals { Form::default() } else { untrack(|| own.with_queued_changes(case.form)) };
    Effect::new(move || {
        form::fill(FORM, &stored_form, true);
        original.set_value(form::read(FORM));
        if let Some(stored) = Draft::stored().into_iter().find(|stored| stored.id == draft.get_untracked().id)
        {
            form::fill(FORM, &stored.form, true);
            draft.set(stored);
        }
        read();
        Effect::new(move || draft.with(Draft::save));
    });

    let (entered_at, busy) = (case.board.state.registered_at, RwSignal::new(false));
    let send = move |_| {
        read();
        let (form, changes) = (typed.get_untracked(), draft.get_untracked().form);
        let mut checked = check(&form, &changes, only_vitals, clock::server_now());
        // A corrected time of onset keeps its day, which may no longer be today.
        if checked.is_err() && changes.mentions(Field::OnsetTime) && !changes.mentions(Field::OnsetDay) {
            checked = check(&form, &changes, only_vitals, entered_at);
        }
        let sms_to = match checked {
            Ok(sms_to) => sms_to,
            Err(problems) => return errors.show(problems),
        };
        busy.set(true);
        spawn_local(async move {
            let refusal =
                if changes.mentions(Field::Phone) { vehicle.phone_refusal(&sms_to).await } else { None };
            match refusal {
                _ if busy.try_set(false).is_some() => {}
                Some(refusal) => errors.show(refusal.fields),
                None => {
                    if only_vitals {
                        own.take(CrewStep::AddVitals { form });
                    } else if changes != Form::default() {
                        own.take(CrewStep::Amend { form: changes });
                    }
                    own.outbox.change(&own.key.get_value(), |own| own.unsent_photos.extend(photos.chosen()));
                    let sent = draft.get_untracked();
                    sent.photos
                        .iter()
                        .filter(|photo| !photo.included)
                        .for_each(|left_out| photo::forget(&left_out.id));
                    sent.remove();
                    vehicle.show(Screen::Case(own.key.get_value()));
                }
            }
        });
    };
    let discarding = RwSignal::new(false);
    let discard = move || {
        draft.get_untracked().discard();
        vehicle.show(Screen::Case(own.key.get_value()));
    };
    let cancel = move |_| {
        if draft.with_untracked(Draft::has_content) || photos.preparing.get_untracked() != 0 {
            discarding.set(true);
        } else {
            discard();
        }
    };
    let on_input = move |event| {
        read();
        move_on(&event, &typed.get_untracked());
    };
    let fields = match only_vitals {
        true => view! { <VitalsPad errors form=with_patient /> }.into_any(),
        false => corrections(vehicle, errors, typed.into(), photos),
    };
    view! {
        <h1>{format!("{} {}", case.board.number, if only_vitals { "バイタルの追加" } else { "修正・追記" })}</h1>
        <ErrorSummary errors />
        <form id=FORM class="stack" method="post" autocomplete="off" on:input=on_input>{fields}</form>
        <div class="action-bar">
            <button class="button" on:click=cancel>"やめる"</button>
            <button
                class="button primary"
                disabled=move || busy.get() || photos.preparing.get() != 0
                on:click=send
            >
                "送信"
            </button>
        </div>
        <Show when=move || discarding.get()>
            <Confirm
                title="入力した内容を破棄しますか"
                text="この画面で入力した内容と写真は、まだ送信していません。"
                action="破棄する"
                on_confirm=discard
                on_close=move || _ = discarding.try_set(false)
            />
        </Show>
    }
    .browser_only()
}

/// The wizard's fields on one page, since a correction can be to any of them.
fn corrections(vehicle: Vehicle, errors: Errors, form: Signal<Form>, photos: Photos) -> AnyView {
    view! {
        <section class="card declared"><Choose field=Field::Declared errors options=declarations() /></section>
        <section class="card">
            <Choose field=Field::Sex errors options=Sex::choices() />
            <Text field=Field::EstimatedAge errors keyboard=Keyboard::Digits hint="歳　生年月日が分からないとき" />
            {patient_fields::identity(errors, form)}
        </section>
        <section class="card">
            <Chips field=Field::ComplaintChips errors />
            {patient_fields::complaint_text(errors)}
            {patient_fields::history(errors)}
        </section>
        <Fold title="バイタルサイン">
            <p class="hint">"最新の測定値の訂正になります。"</p>
            <VitalsPad errors form />
        </Fold>
        <Fold title="所見・緊急度">
            <FindingsStep vehicle errors form />
            <SuggestionLines suggestion=Suggestion::of(vehicle, form) />
        </Fold>
        <Fold title="経過・かかりつけ・服薬">
            {patient_fields::story(errors)}
            {patient_fields::usual_hospital(vehicle, errors)}
        </Fold>
        <Fold title="生活・同乗者・処置・到着予定">
            {patient_fields::life(errors)}
            <Chips field=Field::Companion errors />
            {patient_fields::care(errors)}
        </Fold>
        <PhotoPicker photos />
        <p class="hint">"通知先は追加だけできます。"</p>
        <Notification vehicle errors />
    }
    .browser_only()
}

/// As the server will, since a refusal could come long after the crew has left this screen.
fn check(form: &Form, changes: &Form, only_vitals: bool, at: Timestamp) -> Result<SmsTo, Vec<FieldError>> {
    let mut reader = Reader::new(form);
    let vitals = Vitals::read(&mut reader, at);
    if !only_vitals {
        Chart::default().amend(&mut reader, changes, Origin::crew(at));
    } else if vitals.is_none() && !reader.has_errors() {
        reader.refuse::<()>(Field::Breathing, "・脈拍などを1つ以上入力してください");
    }
    let sms_to = SmsTo::read(&mut reader);
    reader.finish(sms_to)
}
