//! Photos: uploaded under a draft before registration, or straight to a case after it.

use super::clean;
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
use domain::time::{DAY, Timestamp};
use serde::Deserialize;

/// A draft can hold photos that the crew then leaves out.
const MAX_PER_DRAFT: usize = 2 * MAX_PER_CASE;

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
    let photo = prepare(app, crew.id(), file).await?;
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

pub async fn prepare(app: &App, crew: i64, file: Bytes) -> Result<SealedPhoto> {
    app.limits.uploads.check(&crew)?;
    let app = app.clone();
    crate::server::platform::heavy::run(move || {
        let photo = clean::clean(&file)?;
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
        Owner::Draft(draft) => (Some(draft), None, true, MAX_PER_DRAFT),
        Owner::Case(case, held) => (None, Some(case), held, MAX_PER_CASE),
    };
    let present: Vec<String> = query_scalar("SELECT name FROM photos WHERE draft_hash = $1 OR case_id = $2")
        .bind(draft)
        .bind(case)
        .fetch_all(write.db())
        .await?;
    if present.iter().any(|name| name == id) {
        return Ok(false);
    }
    if present.len() >= most {
        return Err(too_many());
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

fn too_many() -> crate::api::ApiError {
    ErrorCode::TooLarge.saying(format!("写真は1人につき{MAX_PER_CASE}枚までです。"))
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
    if chosen.len() > MAX_PER_CASE {
        return Err(too_many());
    }
    for photo in chosen {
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
