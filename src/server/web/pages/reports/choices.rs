//! The form that says which report is wanted.

use crate::server::auth::{Purview, Viewer};
use crate::server::care::reports::{Directory, MOST_MONTHS, Names, Request};
use crate::server::web::pages::form::{Fields, Filled, field, or_none};
use domain::code::Code;
use domain::report::{Filter, Grouping, Month};
use domain::rules::urgency::{Level, Stage};
use leptos::prelude::*;

/// The last twelve months, unless others are given.
pub fn with_defaults(mut fields: Fields, now: Month) -> Fields {
    fields.retain(|_, text| !text.trim().is_empty());
    fields.entry("from".into()).or_insert(now.plus(-11).to_string());
    fields.entry("to".into()).or_insert(now.to_string());
    fields
}

/// A refusal names the field.
pub fn read(fields: &Fields) -> Result<Request, (&'static str, String)> {
    fn optional<T>(
        fields: &Fields,
        name: &'static str,
        parse: fn(&str) -> Option<T>,
    ) -> Result<Option<T>, (&'static str, String)> {
        fields.get(name).map(|text| parse(text).ok_or((name, "選択肢から選んでください".into()))).transpose()
    }
    let month = |name| {
        Month::parse(field(fields, name)).ok_or((name, "年月は 2026-04 の形で入力してください".to_owned()))
    };
    let (from, to) = (month("from")?, month("to")?);
    if to < from || to >= from.plus(MOST_MONTHS) {
        return Err(("to", format!("終了月は、開始月から{MOST_MONTHS}か月以内にしてください")));
    }
    let id = |name| optional(fields, name, |text| text.parse().ok());
    let filter = Filter {
        area: id("area")?,
        hospital: id("hospital")?,
        crews: id("crew")?.map(|crew| vec![crew]),
        urgency: optional(fields, "urgency", Level::from_code)?,
        category: fields.get("category").map(|name| name.trim().into()),
    };
    Ok(Request {
        from,
        to,
        grouping: optional(fields, "by", Grouping::from_code)?.unwrap_or(Grouping::Month),
        filter,
    })
}

pub fn form(filled: &Filled, viewer: &Viewer, directory: &Directory) -> AnyView {
    let choose = |name, label, names: &Names| {
        let own = names.iter().filter(|(_, (_, is_own))| *is_own);
        filled.select(
            name,
            label,
            "",
            or_none("すべて", own.map(|(id, (name, _))| (id.to_string(), name.clone()))),
        )
    };
    let levels = Stage::Field.levels().iter().map(|level| (level.code().into(), level.label().into()));
    let is_hospital = matches!(viewer.purview(), Purview::Hospital(_));
    view! {
        {filled.summary()}
        <form class="card report-choices" method="get" action="/reports">
            {filled.input("from", "開始月", "", "month", "off")}
            {filled.input("to", "終了月", "", "month", "off")}
            {filled.select("by", "集計の単位", "", Grouping::choices())}
            {choose("area", "二次医療圏", &directory.areas)}
            {(!is_hospital).then(|| choose("hospital", "医療機関", &directory.hospitals))}
            {choose("crew", "救急隊", &directory.crews)}
            {filled.select("urgency", "緊急度", "", or_none("すべて", levels))}
            {filled.text("category", "傷病分類", "")}
            <button class="button primary screen-only">"集計する"</button>
        </form>
    }
    .into_any()
}
