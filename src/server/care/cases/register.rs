//! A crew registers a patient.

use super::edit::Edit;
use super::open::open_as_crew;
use super::{place, store};
use crate::api::payloads::crew::{CrewCase, Registration};
use crate::api::{ErrorCode, Result};
use crate::server::auth::{CaseCrew, Crew};
use crate::server::care::directory::{areas, phones};
use crate::server::care::media::photos;
use crate::server::care::rules::protocols;
use crate::server::platform::db::Connection;
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, Write, fiction};
use domain::case::{Content, News};
use domain::patient::form::{Field, FieldError, Form};
use domain::patient::{CheckedForm, SmsTo};
use domain::phone;
use domain::rules::urgency::{Edition, Stage};
use domain::time::DAY;
use std::sync::Arc;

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
    let checked = CheckedForm::parse(&registration.form, crew.origin(entered_at))?;
    let mut db = app.db.read().await?;
    // Nothing about an SMS may stop a critical patient either.
    let is_lenient = was_queued || checked.patient.findings.declared.is_some();
    let phone = match sms_number(app, &mut db, crew, checked.sms_to.clone()).await {
        Err(error) if is_lenient && matches!(error.code, ErrorCode::Invalid | ErrorCode::TooMany) => None,
        phone => phone?,
    };
    let edition = edition(app, &mut db, crew, &registration.form).await?;
    let mut areas = areas::offered_to(&mut db, crew).await?;
    drop(db);
    // If the chosen areas were retired while a case waited, the usual ones are better than none.
    let fall_back = was_queued && !areas.iter().any(|area| checked.areas.contains(&area.id));
    areas.retain(|area| if fall_back { area.ticked } else { checked.areas.contains(&area.id) });
    if areas.is_empty() {
        return refuse(
            Field::Areas,
            "選んだ二次医療圏には通知できる医療機関がありません。選び直してください",
        );
    }
    let place = registration
        .position
        .filter(|position| position.is_on_earth())
        .map(|position| place::locate(position, registration.fix));
    let contact_at = registration.contact_ms.map(|before| entered_at - before.clamp(0, DAY));
    let content = Content {
        place,
        phone,
        contact_at,
        ..Content::new(checked, &registration.form, &edition, entered_at)
    };

    let mut write = Write::begin(app).await?;
    let Some(number) = store::insert(&mut write, crew, secret_hash, &content).await? else {
        return Ok(());
    };
    fiction::mark_if_acting(&mut write, number).await?;
    if let Some(draft) = &registration.draft {
        match photos::attach(&mut write, crew, draft, number, &registration.photos).await {
            Err(error) if was_queued && error.code == ErrorCode::WindowClosed => {}
            attached => attached?,
        }
    }
    let call = registration.form.get(Field::Assignment).parse().ok();
    let levels = store::link_call(write.db(), crew, call, number).await?;
    let mut edit = Edit::within(write, number).await?;
    (edit.stored.case.content.log.call_level, edit.stored.case.content.log.advice_level) = levels;
    edit.add_areas(&areas.iter().map(|area| area.id).collect::<Vec<_>>()).await?;
    edit.alert_circle().await?;
    edit.case().news.push(News::Registered);
    edit.commit(&crew.who(), Action::Register, None, "").await?;
    Ok(())
}

/// The version that the phone showed, which can be an older one if it was offline.
pub(super) async fn edition(
    app: &App,
    db: &mut Connection,
    crew: &Crew,
    form: &Form,
) -> Result<Arc<Edition>> {
    protocols::edition(app, db, crew.region(), Stage::Field, form.get(Field::Protocol).parse().ok()).await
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
        SmsTo::Registered => match phones::own_phone(db, crew).await? {
            None => refuse(Field::Phone, phone::MISSING),
            own => Ok(own),
        },
        SmsTo::Number(number) if phones::is_crew_phone(db, crew, &number).await? => Ok(Some(number)),
        SmsTo::Number(_) => {
            refuse(Field::Phone, "この電話番号は登録されていません。SMSが不要なら「+」と入力します")
        }
    }
}

fn refuse<T>(field: Field, message: &str) -> Result<T> {
    Err(vec![FieldError { field, message: message.into() }].into())
}
