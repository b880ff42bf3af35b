//! Urgency protocols: the ones that ship, and a region's own.

use super::{Phase, Version};
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::platform::db::Connection;
use crate::server::platform::fault;
use crate::server::records::App;
use domain::code::Code;
use domain::rules::urgency::{Edition, Protocol, Stage};
use std::sync::{Arc, LazyLock};

pub const MOST_BYTES: usize = 1024 * 1024;

fn as_shipped(protocol: Protocol) -> Arc<Edition> {
    Arc::new(Edition { id: 0, is_approved: false, protocol })
}

fn shipped(stage: Stage) -> Result<Arc<Edition>> {
    static EDITIONS: LazyLock<Vec<Arc<Edition>>> = LazyLock::new(|| {
        Stage::ALL.iter().filter_map(|stage| Protocol::shipped(*stage)).map(as_shipped).collect()
    });
    Ok(EDITIONS.iter().find(|edition| edition.protocol.stage == stage).ok_or(ErrorCode::NotFound)?.clone())
}

pub fn parse(text: &str) -> Result<Protocol> {
    serde_json::from_str(text).map_err(fault)
}

/// The version that a device says it used, if the region ever had it in effect; else the current one.
pub async fn edition(
    app: &App,
    db: &mut Connection,
    region: i64,
    stage: Stage,
    used: Option<i64>,
) -> Result<Arc<Edition>> {
    let versions = super::versions(db, region, stage.code()).await?;
    let named = versions.iter().find(|version| Some(version.id) == used && version.phase != Phase::Draft);
    match named.or(versions.iter().find(|version| version.phase == Phase::InEffect && used != Some(0))) {
        None => shipped(stage),
        Some(&Version { id, approved_at, .. }) => {
            let protocol = app.protocols.get(id, async { parse(&super::body(db, id).await?) }).await?;
            Ok(Arc::new(Edition {
                id,
                is_approved: approved_at.is_some(),
                protocol: Protocol::clone(&protocol),
            }))
        }
    }
}

/// The version that judged a case, by the name that the case keeps.
pub async fn named(app: &App, db: &mut Connection, region: i64, name: &str) -> Result<Arc<Edition>> {
    static SUPERSEDED: LazyLock<Vec<Arc<Edition>>> =
        LazyLock::new(|| Protocol::superseded().map(as_shipped).collect());
    match SUPERSEDED.iter().find(|edition| edition.name() == name) {
        Some(edition) => Ok(edition.clone()),
        None => edition(app, db, region, Stage::Field, Edition::id_in(name)).await,
    }
}

/// The draft's id, or what is wrong with the file.
pub async fn import(
    app: &App,
    admin: &Admin,
    region: i64,
    file: &[u8],
) -> Result<std::result::Result<i64, Vec<String>>> {
    if file.len() > MOST_BYTES {
        return Ok(Err(vec![format!("ファイルが大きすぎます（上限 {} MB）", MOST_BYTES >> 20)]));
    }
    // Notepad and older editors save with a byte-order mark, or as Shift_JIS.
    let fallback = if str::from_utf8(file).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::SHIFT_JIS };
    let (text, _, is_garbled) = fallback.decode(file);
    let protocol = match serde_json::from_str::<Protocol>(&text) {
        _ if is_garbled => {
            return Ok(Err(vec!["読めない文字があります。UTF-8で保存し直してください".into()]));
        }
        Ok(protocol) => protocol,
        Err(error) => {
            return Ok(Err(vec![format!("{}行目：プロトコルの形式ではありません（{error}）", error.line())]));
        }
    };
    let problems = protocol.problems();
    if !problems.is_empty() {
        return Ok(Err(problems));
    }
    let title = format!("{} {}", protocol.title, protocol.version);
    super::versions::draft(app, admin, region, protocol.stage.code(), &title, &text, None).await.map(Ok)
}
