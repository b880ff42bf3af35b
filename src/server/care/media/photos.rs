//! Photos: uploaded under a draft before registration, or straight to a case after it.
//! A video is one of them, with an empty thumbnail and a count of its own.

use super::{clean, video};
use crate::api::payloads::crew::{PhotoChoice, Uploaded};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Crew;
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use crate::server::records::{App, Write};
use axum::body::Bytes;
use domain::case::CaseNumber;
use domain::patient::photo::MAX_PER_CASE;
use domain::patient::video::{MAX_PER_CASE as MAX_VIDEOS, is_video};
use domain::time::{DAY, Timestamp};
use serde::Deserialize;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Size {
    Thumbnail,
    Full,
}

pub struct SealedPhoto {
    thumbnail: Vec<u8>,
    full: Vec<u8>,
}

fn draft_hash(crew: &Crew, draft: &str) -> Result<String> {
    Ok(token::hash(&format!("{}:{}", crew.id(), token::from_client(draft)?)))
}

/// The first upload opens the draft's window.
pub async fn add_to_draft(app: &App, crew: &Crew, draft: &str, id: &str, file: Bytes) -> Result<Uploaded> {
    let draft = draft_hash(crew, draft)?;
    let photo = prepare(app, crew.id(), id, file).await?;
    let mut write = Write::begin(app).await?;
    let closes_at: Timestamp = query_scalar(
        "INSERT INTO photo_windows (draft_hash, closes_at) VALUES ($1, $2)
         ON CONFLICT (draft_hash) DO UPDATE SET closes_at = photo_windows.closes_at RETURNING closes_at",
    )
    .bind(&draft)
    .bind(write.now + app.settings.photo_window())
    .fetch_one(write.db())
    .await?;
    if closes_at <= write.now {
        return Err(ErrorCode::WindowClosed.into());
    }
    insert(&mut write, id, Owner::Draft(&draft), photo).await?;
    write.commit().await?;
    Ok(Uploaded { window_left_ms: closes_at - app.now() })
}

pub async fn prepare(app: &App, crew: i64, id: &str, file: Bytes) -> Result<SealedPhoto> {
    app.limits.uploads.check(&crew)?;
    let (app, is_a_video) = (app.clone(), is_video(id));
    crate::server::platform::heavy::run(move || {
        let photo = match is_a_video {
            true => clean::Photo { full: video::clean(&file)?, thumbnail: Vec::new() },
            false => clean::clean(&file)?,
        };
        Ok(SealedPhoto {
            thumbnail: app.keys.seal(Sealed::THUMBNAIL, &photo.thumbnail)?,
            full: app.keys.seal(Sealed::PHOTO, &photo.full)?,
        })
    })
    .await
}

pub enum Owner<'a> {
    Draft(&'a str),
    Case(CaseNumber, bool),
}

/// False when this photo had already arrived.
pub async fn insert(write: &mut Write, id: &str, owner: Owner<'_>, photo: SealedPhoto) -> Result<bool> {
    let (draft, case, held, most) = match owner {
        // A draft can hold photos that the crew then leaves out.
        Owner::Draft(draft) => (Some(draft), None, true, 2 * most_like(id)),
        Owner::Case(case, held) => (None, Some(case), held, most_like(id)),
    };
    let present: Vec<String> = query_scalar("SELECT name FROM photos WHERE draft_hash = $1 OR case_id = $2")
        .bind(draft)
        .bind(case)
        .fetch_all(write.db())
        .await?;
    if present.iter().any(|name| name == id) {
        return Ok(false);
    }
    if present.iter().filter(|name| is_video(name) == is_video(id)).count() >= most {
        return Err(too_many(id));
    }
    // A case takes over the copy of an upload under its draft, which can finish after the registration.
    let inserted = query(
        "INSERT INTO photos (name, draft_hash, case_id, held, sealed_thumbnail, sealed_full)
         VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (name) DO UPDATE SET draft_hash = NULL, case_id = excluded.case_id, held = excluded.held,
         sealed_thumbnail = excluded.sealed_thumbnail, sealed_full = excluded.sealed_full
         WHERE photos.case_id IS NULL AND excluded.case_id IS NOT NULL",
    )
    .bind(token::from_client(id)?)
    .bind(draft)
    .bind(case)
    .bind(i64::from(held))
    .bind(photo.thumbnail)
    .bind(photo.full)
    .execute(write.db())
    .await?;
    match inserted.rows_affected() {
        0 => Err(ErrorCode::Conflict.saying("この写真は、すでに別の患者に登録されています。")),
        _ => Ok(true),
    }
}

/// How many of this one's kind a case can hold.
fn most_like(id: &str) -> usize {
    if is_video(id) { MAX_VIDEOS } else { MAX_PER_CASE }
}

fn too_many(id: &str) -> crate::api::ApiError {
    ErrorCode::TooLarge.saying(match is_video(id) {
        true => format!("動画は1人につき{MAX_VIDEOS}本までです。"),
        false => format!("写真は1人につき{MAX_PER_CASE}枚までです。"),
    })
}

/// Moves the chosen photos that have arrived from the draft to its case, and deletes the rest.
pub async fn attach(
    write: &mut Write,
    crew: &Crew,
    draft: &str,
    case: CaseNumber,
    chosen: &[PhotoChoice],
) -> Result<()> {
    let draft = draft_hash(crew, draft)?;
    let window = query_scalar("SELECT closes_at FROM photo_windows WHERE draft_hash = $1").bind(&draft);
    let closes_at: Option<Timestamp> = window.fetch_optional(write.db()).await?;
    if closes_at.is_some_and(|closes_at| closes_at <= write.now) {
        return Err(ErrorCode::WindowClosed.into());
    }
    for photo in chosen {
        let alike = chosen.iter().filter(|other| is_video(&other.id) == is_video(&photo.id)).count();
        if alike > most_like(&photo.id) {
            return Err(too_many(&photo.id));
        }
        query("UPDATE photos SET case_id = $1, draft_hash = NULL, held = $2 WHERE name = $3 AND draft_hash = $4")
            .bind(case)
            .bind(i64::from(photo.held))
            .bind(token::from_client(&photo.id)?)
            .bind(&draft)
            .execute(write.db())
            .await?;
    }
    query("DELETE FROM photos WHERE draft_hash = $1").bind(&draft).execute(write.db()).await?;
    Ok(())
}

pub async fn delete_unregistered(app: &App) -> Result<()> {
    let mut write = Write::begin(app).await?;
    query(
        "DELETE FROM photos WHERE draft_hash IN (SELECT draft_hash FROM photo_windows WHERE closes_at <= $1)",
    )
    .bind(write.now)
    .execute(write.db())
    .await?;
    query("DELETE FROM photo_windows WHERE closes_at <= $1")
        .bind(write.now - DAY)
        .execute(write.db())
        .await?;
    write.commit().await
}
