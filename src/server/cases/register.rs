//! A crew registers a patient.

use super::open::open_as_crew;
use super::{Content, Edit, announce, circle, place, store};
use crate::api::crew::{CrewCase, Registration};
use crate::api::{ErrorCode, Result};
use crate::domain::form::{Field, FieldError, Form};
use crate::domain::patient::{Entry, Patient, SmsTo};
use crate::domain::phone;
use crate::domain::time::DAY;
use crate::domain::triage::Triage;
use crate::domain::urgency::Stage;
use crate::server::audit::Action;
use crate::server::auth::{CaseCrew, Crew};
use crate::server::db::Connection;
use crate::server::rules::protocols;
use crate::server::write::Write;
use crate::server::{App, calls, directory, photos, token};

pub async fn register(app: &App, crew: &Crew, registration: Registration) -> Result<CrewCase> {
    let secret_hash = token::hash(token::from_client(&registration.secret)?);
    // A retry finds its case before any check, since the photo window may have closed meanwhile.
    let is_retry = store::by_secret(&mut *app.db.read().await?, &secret_hash).await?.is_some();
    if !is_retry {
        app.limits.registrations.check(&crew.id())?;
        create(app, crew, &secret_hash, &registration).await?;
    }
    open_as_crew(app, &CaseCrew::from_secret(app, &registration.secret).await?).await
}

async fn create(app: &App, crew: &Crew, secret_hash: &str, registration: &Registration) -> Result<()> {
    let was_queued = registration.queued_ms.is_some();
    let entered_at = app.now() - registration.queued_ms.unwrap_or(0).clamp(0, DAY);
    let mut entry = Entry::parse(&registration.form, entered_at)?;
    let mut db = app.db.read().await?;
    // Nothing about an SMS may stop a critical patient either.
    let is_lenient = was_queued || entry.patient.findings.declared.is_some();
    let phone = match sms_number(app, &mut db, crew, entry.sms_to).await {
        Err(error) if is_lenient && matches!(error.code, ErrorCode::Invalid | ErrorCode::TooMany) => None,
        checked => checked?,
    };
    entry.patient.triage = assess(app, &mut db, crew, &entry.patient, &registration.form).await?;
    let mut areas = directory::areas(&mut db, crew).await?;
    drop(db);
    // If the chosen areas were retired while a case waited, the usual ones are better than none.
    let fall_back = was_queued && !areas.iter().any(|area| entry.areas.contains(&area.id));
    areas.retain(|area| if fall_back { area.ticked } else { entry.areas.contains(&area.id) });
    if areas.is_empty() {
        return refuse(
            Field::Areas,
            "選んだ二次医療圏には通知できる医療機関がありません。選び直してください",
        );
    }
    let place = registration.position.filter(|position| position.is_on_earth()).map(place::locate);

    let mut write = Write::begin(app).await?;
    let form = to_keep(registration.form.clone());
    let content = Content { patient: entry.patient, form, entered_at, place, phone, log: Default::default() };
    let Some(number) = store::insert(&mut write, crew, secret_hash, &content).await? else {
        return Ok(());
    };
    if let Some(draft) = &registration.draft {
        match photos::attach(&mut write, crew, draft, number, &registration.photos).await {
            Err(error) if was_queued && error.code == ErrorCode::WindowClosed => {}
            attached => attached?,
        }
    }
    let call = registration.form.get(Field::Assignment).parse().ok();
    let levels = calls::link(write.db(), crew, call, number).await?;
    let mut edit = Edit::within(write, number).await?;
    (edit.case.content.log.call_level, edit.case.content.log.advice_level) = levels;
    circle::add_areas(&mut edit, &areas.iter().map(|area| area.id).collect::<Vec<_>>()).await?;
    circle::alert(&mut edit).await?;
    announce::registration(&mut edit).await?;
    edit.commit(&crew.who(), Action::Register, None, "").await?;
    Ok(())
}

/// By the version that the phone showed, which can be an older one if it was offline.
pub(super) async fn assess(
    app: &App,
    db: &mut Connection,
    crew: &Crew,
    patient: &Patient,
    form: &Form,
) -> Result<Triage> {
    let edition =
        protocols::edition(app, db, crew.region(), Stage::Field, form.get(Field::Protocol).parse().ok())
            .await?;
    Ok(Triage::of(patient, form, &edition))
}

/// Minutes to arrival would be wrong by the time the form is opened again.
pub(super) fn to_keep(form: Form) -> Form {
    form.without(|field| field == Field::ArrivalMinutes)
}

pub async fn check_phone(app: &App, crew: &Crew, typed: &str) -> Result<()> {
    let sms_to = SmsTo::Number(phone::parse_mobile(typed).unwrap_or_default());
    sms_number(app, &mut *app.db.read().await?, crew, sms_to).await.map(drop)
}

pub(super) async fn sms_number(
    app: &App,
    db: &mut Connection,
    crew: &Crew,
    sms_to: SmsTo,
) -> Result<Option<String>> {
    if matches!(sms_to, SmsTo::Number(_)) {
        // Otherwise a QR code would be enough to list the register.
        app.limits.phone_checks.check(&crew.id())?;
    }
    match sms_to {
        SmsTo::Nobody => Ok(None),
        SmsTo::Registered => match directory::own_phone(db, crew).await? {
            None => refuse(Field::Phone, phone::MISSING),
            own => Ok(own),
        },
        SmsTo::Number(number) if directory::is_crew_phone(db, crew, &number).await? => Ok(Some(number)),
        SmsTo::Number(_) => {
            refuse(Field::Phone, "この電話番号は登録されていません。SMSが不要なら「+」と入力します")
        }
    }
}

fn refuse<T>(field: Field, message: &str) -> Result<T> {
    Err(vec![FieldError { field, message: message.into() }].into())
}
