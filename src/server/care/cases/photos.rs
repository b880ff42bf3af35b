//! A registered case's photos and videos: adding one, taking one back, and opening one.

use super::edit::Edit;
use super::store;
use crate::api::payloads::crew::PhotoChoice;
use crate::api::{ErrorCode, Result};
use crate::server::auth::{CaseCrew, Staff};
use crate::server::care::media::photos::{self, Owner, Size};
use crate::server::platform::db::{query, query_as, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use crate::server::records::audit::Action;
use crate::server::records::{App, reads};
use axum::body::Bytes;
use domain::case::{Access, CaseNumber, PhotoFate};
use domain::patient::video::is_video;

pub async fn add_to_case(app: &App, crew: &CaseCrew, choice: &PhotoChoice, file: Bytes) -> Result<()> {
    let photo = photos::prepare(app, crew.crew().id(), &choice.id, file).await?;
    let mut edit = Edit::begin(app, crew.case()).await?;
    let is_held = match edit.case().photo_fate(&choice.id) {
        Some(PhotoFate::Withdrawn) => return Ok(()),
        Some(PhotoFate::Held) => true,
        None => choice.held,
    };
    if photos::insert(&mut edit.write, &choice.id, Owner::Case(crew.case(), is_held), photo).await? {
        edit.stored.case.note_photo(&choice.id, is_held, edit.write.now)?;
        let action = if is_video(&choice.id) { Action::AddVideo } else { Action::AddPhoto };
        edit.commit(&crew.who(), action, None, "").await?;
    }
    Ok(())
}

/// Deletes or holds a photo as the crew decided, if it has arrived.
pub(super) async fn carry_out_fate(edit: &mut Edit, id: &str) -> Result<()> {
    let id = token::from_client(id)?;
    let Edit { write, stored, .. } = edit;
    let Some(place) = stored.photos.iter().position(|photo| photo.id == id) else { return Ok(()) };
    let sql = if stored.case.photo_fate(id) == Some(PhotoFate::Withdrawn) {
        stored.case.note_withdrawn_photo(id, stored.photos.remove(place).held, write.now)?;
        "DELETE FROM photos WHERE name = $1"
    } else {
        stored.photos[place].held = true;
        "UPDATE photos SET held = 1 WHERE name = $1"
    };
    query(sql).bind(id).execute(write.db()).await?;
    Ok(())
}

/// A photo's routes know no video, and a video's no photo.
fn of_kind(id: &str, wants_video: bool) -> Result<&str> {
    let id = token::from_client(id)?;
    if is_video(id) == wants_video { Ok(id) } else { Err(ErrorCode::NotFound.into()) }
}

pub async fn video_for_crew(app: &App, crew: &CaseCrew, id: &str) -> Result<Vec<u8>> {
    let found = query_scalar("SELECT sealed_full FROM photos WHERE name = $1 AND case_id = $2");
    let found = found.bind(of_kind(id, true)?).bind(crew.case());
    let sealed: Vec<u8> = found.fetch_optional(app.db.pool()).await?.ok_or(ErrorCode::NotFound)?;
    reads::record(app, &crew.who(), Action::OpenVideo, crew.case()).await?;
    app.keys.open(Sealed::PHOTO, &sealed)
}

pub async fn thumbnail_for_crew(app: &App, crew: &CaseCrew, id: &str) -> Result<Vec<u8>> {
    let found = query_scalar("SELECT sealed_thumbnail FROM photos WHERE name = $1 AND case_id = $2");
    let found = found.bind(of_kind(id, false)?).bind(crew.case());
    let sealed: Vec<u8> = found.fetch_optional(app.db.pool()).await?.ok_or(ErrorCode::NotFound)?;
    reads::record_later(app, &crew.who(), Action::OpenPhoto, crew.case());
    app.keys.open(Sealed::THUMBNAIL, &sealed)
}

pub async fn open(app: &App, staff: &Staff, id: &str, size: Size) -> Result<Vec<u8>> {
    open_for_staff(app, staff, of_kind(id, false)?, size).await
}

pub async fn open_video(app: &App, staff: &Staff, id: &str) -> Result<Vec<u8>> {
    open_for_staff(app, staff, of_kind(id, true)?, Size::Full).await
}

async fn open_for_staff(app: &App, staff: &Staff, id: &str, size: Size) -> Result<Vec<u8>> {
    let (action, noun) =
        if is_video(id) { (Action::OpenVideo, "動画") } else { (Action::OpenPhoto, "写真") };
    let (sql, place) = match size {
        Size::Full => ("SELECT case_id, held, sealed_full FROM photos WHERE name = $1", Sealed::PHOTO),
        Size::Thumbnail => {
            ("SELECT case_id, held, sealed_thumbnail FROM photos WHERE name = $1", Sealed::THUMBNAIL)
        }
    };
    let found: Option<(Option<CaseNumber>, i64, Vec<u8>)> =
        query_as(sql).bind(id).fetch_optional(app.db.pool()).await?;
    let Some((Some(case), held, sealed)) = found else { return Err(ErrorCode::NotFound.into()) };
    let stored = store::load(app, &mut *app.db.read().await?, case).await?;
    if stored.case.access(staff.hospital(), app.now())? == Access::Candidate && held != 0 {
        return Err(ErrorCode::Forbidden.saying(format!("この{noun}は受入確定後に表示されます。")));
    }
    match size {
        Size::Full => reads::record(app, staff.who(), action, case).await?,
        Size::Thumbnail => reads::record_later(app, staff.who(), action, case),
    }
    app.keys.open(place, &sealed)
}
