//! Tells a region whose field protocol is not the one that ships. Nothing changes until it applies that one.

use crate::api::Result;
use crate::server::care::directory::Record;
use crate::server::care::rules::{self, Phase, Version};
use crate::server::platform::db::Connection;
use crate::server::web::pages::parts::link;
use domain::code::Code;
use domain::rules::urgency::{Protocol, Stage};
use leptos::prelude::*;
use std::sync::LazyLock;

static SHIPPED_VERSION: LazyLock<String> =
    LazyLock::new(|| Protocol::shipped(Stage::Field).map(|protocol| protocol.version).unwrap_or_default());

/// A stored title ends with the protocol's version.
fn is_shipped_version(version: &Version) -> bool {
    version.title.rsplit(' ').next() == Some(SHIPPED_VERSION.as_str())
}

pub async fn notice(db: &mut Connection, region: &Record) -> Result<Option<AnyView>> {
    let versions = rules::versions(db, region.id, Stage::Field.code()).await?;
    let in_effect = versions.iter().find(|version| version.phase == Phase::InEffect);
    let Some(own) = in_effect.filter(|version| !is_shipped_version(version)) else { return Ok(None) };
    let text = format!(
        "救急現場の新しいプロトコル（{}）が同梱されています。{}では、切り替えるまで「{}」を使い続けます。",
        SHIPPED_VERSION.as_str(),
        region.label,
        own.title
    );
    let id = region.id;
    let next = match versions.iter().find(|version| is_shipped_version(version)) {
        Some(taken) => link(format!("/admin/rules/{}", taken.id), "取り込んだ新しい版を確認する"),
        None => view! {
            <form method="post" action="/admin/rules" enctype="multipart/form-data">
                <input type="hidden" name="region" value=id />
                <input type="hidden" name="source" value=Stage::Field.code() />
                <button class="button">"新しい版を下書きにして確認する"</button>
            </form>
        }
        .into_any(),
    };
    Ok(Some(view! { <div class="notice"><p>{text}</p>{next}</div> }.into_any()))
}
