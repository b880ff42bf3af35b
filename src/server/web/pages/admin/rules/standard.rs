//! What a version of a standard would change, and where it does not fit the registers.

use crate::api::Result;
use crate::server::auth::Admin;
use crate::server::care::directory::registers::{AREAS, HOSPITALS};
use crate::server::care::directory::{self, Record};
use crate::server::care::rules::{self, Phase, Version, standards};
use crate::server::platform::db::Connection;
use crate::server::records::App;
use crate::server::web::pages::form::{Fields, query_with};
use crate::server::web::pages::parts::table;
use domain::rules::standard::{Line, area_key, differences};
use leptos::prelude::*;
use std::collections::BTreeSet;

/// The rows that apply by the patient's circumstances, which no area's grid shows.
fn circumstantial(lines: &[Line]) -> AnyView {
    let row = |Line([kind, area, category, hospital, _, condition, _, note]): &Line| {
        let cell = |text: &str, if_empty: &str| {
            String::from(if text.is_empty() { if_empty } else { text }).into_any()
        };
        vec![
            cell(kind, ""),
            cell(area, "すべて"),
            cell(category, "すべて"),
            cell(condition, "常に"),
            cell(hospital, ""),
            cell(note, ""),
        ]
    };
    let chosen = lines.iter().filter(|line| matches!(line.0[Line::KIND].as_str(), "最終受入" | "案内"));
    let headings = vec!["種別", "医療圏", "分類", "条件", "医療機関", "備考"];
    table("最終受入と案内", headings, chosen.map(row).collect())
}

pub async fn review(app: &App, db: &mut Connection, admin: &Admin, version: &Version) -> Result<AnyView> {
    let (lines, standard) =
        (standards::lines(db, version).await?, standards::parsed(app, db, version).await?);
    let current = match rules::in_effect(db, version.region_id, standards::KIND).await? {
        Some(current) => standards::lines(db, &current).await?,
        None => Vec::new(),
    };
    let is_ours = |record: &Record| record.region == Some(version.region_id) && record.retired_at.is_none();
    let areas: Vec<_> = directory::list(db, admin, &AREAS).await?.into_iter().filter(is_ours).collect();
    let hospitals: Vec<_> =
        directory::list(db, admin, &HOSPITALS).await?.into_iter().filter(is_ours).collect();

    let unknown_areas = standard
        .areas()
        .into_iter()
        .filter(|name| !areas.iter().any(|area| area_key(area.get("name")) == area_key(name)));
    let unknown_hospitals = standard
        .entries
        .iter()
        .filter(|entry| !hospitals.iter().any(|hospital| standard.names(entry, hospital.get("name"))));
    let unknown: BTreeSet<&str> =
        unknown_areas.chain(unknown_hospitals.map(|entry| entry.hospital.as_str())).collect();
    let unknown = (!unknown.is_empty()).then(|| {
        let names = unknown.into_iter().collect::<Vec<_>>().join("、");
        view! {
            <p class="notice problem">
                {format!(
                    "登録情報に見つからない名称は、病院の順位付けに使われません。\
                     名称をそろえるか「別名」の行を足してください：{names}"
                )}
            </p>
        }
    });

    let editor = |page: &str, name: &str, value: &str, label: String| {
        let address =
            format!("/admin/rules/{}/{page}{}", version.id, query_with(&Fields::new(), name, value));
        view! { <li><a class="button" href=address>{label}</a></li> }
    };
    let mut names: Vec<&str> = standard.areas();
    let unlisted: Vec<&str> = areas
        .iter()
        .map(|area| area.get("name"))
        .filter(|own| !names.iter().any(|name| area_key(name) == area_key(own)))
        .collect();
    names.extend(unlisted);
    let grids = names.into_iter().map(|area| editor("grid", "area", area, format!("{area}の表を編集")));
    let kinds = ["分類", "勤務帯", "輪番", "最終受入", "案内", "別名", "名称", "出典", "注記"]
        .map(|kind| editor("rows", "kind", kind, format!("{kind}を編集")));

    let or_none = |text: String| if text.is_empty() { "なし".into_any() } else { text.into_any() };
    let changes = differences(&current, &lines).into_iter().map(|parts| parts.map(or_none).into());
    let changes = (version.phase != Phase::InEffect).then(|| {
        view! {
            <h2>"適用中の版との違い"</h2>
            <div class="wrapping">{table("違い", vec!["対象", "適用中", "この版"], changes.collect())}</div>
        }
    });
    let circumstantial = circumstantial(&lines);
    let count = lines.iter().filter(|line| line.0[Line::KIND] == "受入").count();
    Ok(view! {
        {unknown}
        <p>
            {format!(
                "分類 {}件、受入 {count}行。編集すると下書きができ、適用するまで運用は変わりません。",
                standard.categories.len()
            )}
        </p>
        <ul class="link-grid">{grids.chain(kinds).collect_view()}</ul>
        {changes}
        <h2>"最終受入と案内"</h2>
        <div class="wrapping">{circumstantial}</div>
    }
    .into_any())
}
