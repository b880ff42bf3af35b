//! Importing a file: choose, preview, confirm. The file travels in the form, so nothing is stored
//! until the last step.

use super::page;
use crate::api::{ErrorCode, Result};
use crate::server::auth::Admin;
use crate::server::care::directory;
use crate::server::care::directory::import::plan::{self, Destination, Plan};
use crate::server::care::directory::import::{self, Answers, Heading, Reading, Subject, UNDECIDED};
use crate::server::care::directory::registers::{REGIONS, TIERS};
use crate::server::platform::{heavy, spreadsheet, token};
use crate::server::records::{App, Write};
use crate::server::web::pages::Page;
use crate::server::web::pages::form::{Fields, Filled, field, or_none, read_upload};
use crate::server::web::pages::parts::{done, link, table};
use axum::extract::{Multipart, State};
use domain::code::Code;
use leptos::prelude::*;

/// Room for the largest file once it is base64 in a hidden field.
pub const MOST_BODY_BYTES: usize = spreadsheet::MOST_BYTES * 3 / 2;
const MOST_ROWS_SHOWN: usize = 500;
const AREA_HINT: &str = "ファイルに医療圏の列がないとき。未登録なら新しく作ります";

pub async fn show(State(app): State<App>, admin: Admin) -> Result<Page> {
    let mut regions = directory::list(&mut *app.db.read().await?, &admin, &REGIONS).await?;
    regions.retain(|region| region.retired_at.is_none());
    if regions.is_empty() {
        return Ok(page(
            &app,
            "ファイルから一括登録",
            link("/admin/regions/new", "先に地域を登録してください。"),
        ));
    }
    let columns = Subject::ALL.iter().map(|subject| {
        let label = |heading: &Heading| {
            format!("{}{}", heading.label, if heading.required { "（必須）" } else { "" })
        };
        view! {
            <li>
                <strong>{subject.label()}</strong>
                "："
                {subject.headings().iter().map(label).collect::<Vec<_>>().join("、")}
            </li>
        }
    });
    let form = Filled::default();
    let body = view! {
        <div class="columns">
            <form class="card" method="post" enctype="multipart/form-data">
                {form.select("subject", "登録するもの", "", Subject::choices())}
                {form.select(
                    "region",
                    "地域",
                    "",
                    regions.into_iter().map(|region| (region.id.to_string(), region.label)).collect(),
                )}
                {form.text("area", "二次医療圏", AREA_HINT)}
                <div class="field">
                    <label for="file">"ファイル" <span class="hint">"CSVか.xlsx、10 MB・2万行まで"</span></label>
                    <input id="file" name="file" type="file" accept=".csv,.tsv,.txt,.xlsx" required />
                </div>
                <button class="button primary">"内容を確認"</button>
            </form>
            <section class="card">
                <h2>"読み取る列"</h2>
                <ul class="stack">{columns.collect_view()}</ul>
                <p class="hint">
                    "見出しの表記ゆれ、表題の行、余分な列はそのままで構いません。\
                     確認画面で「取り込む」を押すまで、何も登録されません。"
                </p>
            </section>
        </div>
    };
    Ok(page(&app, "ファイルから一括登録", body))
}

pub async fn submit(State(app): State<App>, admin: Admin, multipart: Multipart) -> Result<Page> {
    let (fields, file) = read_upload(multipart).await?;
    let subject = Subject::from_code(field(&fields, "subject")).ok_or(ErrorCode::BadRequest)?;
    let region = field(&fields, "region").parse().map_err(|_| ErrorCode::BadRequest)?;
    let to = Destination { region, area: field(&fields, "area").into() };
    let columns = fields
        .iter()
        .filter_map(|(name, column)| Some((name.strip_prefix("column-")?.into(), column.clone())));
    let answers = Answers {
        sheet: fields.get("sheet").filter(|sheet| !sheet.is_empty()).cloned(),
        columns: columns.collect(),
    };
    let carried = if file.len() > spreadsheet::MOST_BYTES { String::new() } else { token::encode(&file) };
    let reading = heavy::run(move || Ok(import::read(subject, &file, &answers))).await?;

    if fields.contains_key("apply") && reading.problems.is_empty() {
        let plan = plan::apply(Write::begin(&app).await?, &admin, subject, &reading.rows, &to).await?;
        if plan.problems.is_empty() {
            let body = view! {
                {done(format!("取り込みました。{}。", plan.summary()))} {link("/admin", "管理メニューへ")}
            };
            return Ok(page(&app, "取り込み結果", body));
        }
        return Ok(preview(&app, subject, fields, carried, reading, plan));
    }
    let plan = plan::plan(&mut *app.db.read().await?, &admin, subject, &reading.rows, &to).await?;
    Ok(preview(&app, subject, fields, carried, reading, plan))
}

fn preview(
    app: &App,
    subject: Subject,
    mut fields: Fields,
    carried: String,
    reading: Reading,
    plan: Plan,
) -> Page {
    for heading in subject.headings() {
        let column = reading.columns.get(heading.field).map(|index| (index + 1).to_string());
        let column = column.or_else(|| reading.unclear.contains(&heading.field).then(|| UNDECIDED.into()));
        fields.insert(format!("column-{}", heading.field), column.unwrap_or_default());
    }
    fields.insert("sheet".into(), reading.sheet.clone());
    let form = Filled::new(fields);
    let hidden = |name: &'static str| {
        view! {
            <input type="hidden" name=name value=field(&form.fields, name).to_owned() />
        }
    };
    let carry = || {
        view! {
            {hidden("subject")} {hidden("region")} <input type="hidden" name="carried" value=carried.clone() />
        }
    };

    let problems: Vec<String> =
        reading.problems.iter().chain(&plan.problems).map(ToString::to_string).collect();
    let verdict = if problems.is_empty() {
        let new_areas = (!plan.new_areas.is_empty())
            .then(|| format!("二次医療圏「{}」を新しく作ります。", plan.new_areas.join("」「")));
        // A form of its own, so that what is imported is what was previewed.
        let previewed = form
            .fields
            .iter()
            .filter(|(name, _)| name.starts_with("column-") || ["sheet", "area"].contains(&name.as_str()));
        let previewed = previewed
            .map(|(name, value)| view! { <input type="hidden" name=name.clone() value=value.clone() /> });
        view! {
            <form class="notice" method="post" enctype="multipart/form-data">
                <p>{plan.summary()} "。" {new_areas}</p>
                {carry()}
                {previewed.collect_view()}
                <button class="button primary" name="apply" value="1">"取り込む"</button>
            </form>
        }
        .into_any()
    } else {
        view! {
            <div class="notice problem" role="alert">
                <h2>{format!("問題が{}件あるため、取り込めません", problems.len())}</h2>
                <ul>{problems.into_iter().take(50).map(|problem| view! { <li>{problem}</li> }).collect_view()}</ul>
                {link("/admin/import", "ファイルを選び直す")}
            </div>
        }
        .into_any()
    };
    let skipped = (!reading.skipped.is_empty())
        .then(|| format!("注記・合計・続きの行として読み飛ばす行：{:?}", reading.skipped));
    let body = view! {
        {verdict}
        <form class="card" method="post" enctype="multipart/form-data">
            <h2>"読み取り方"</h2>
            {carry()}
            <div class="toolbar">{choices(subject, &form, &reading)}</div>
            <div class="toolbar"><button class="button">"この指定で確認し直す"</button></div>
        </form>
        <p class="hint">{skipped}</p>
        <p class="hint">
            {(plan.steps.len() > MOST_ROWS_SHOWN)
                .then(|| format!("先頭の{MOST_ROWS_SHOWN}件を表示しています。"))}
        </p>
        {(!plan.steps.is_empty()).then(|| rows(subject, &plan, field(&form.fields, "area")))}
    };
    page(app, &format!("{}の取り込み内容", subject.label()), body)
}

fn choices(subject: Subject, form: &Filled, reading: &Reading) -> Vec<AnyView> {
    let mut choices = vec![form.text("area", "二次医療圏", "列がないとき")];
    if reading.sheets.len() > 1 {
        choices.push(form.select(
            "sheet",
            "シート",
            "",
            reading.sheets.iter().map(|name| (name.clone(), name.clone())).collect(),
        ));
    }
    if !reading.headings.is_empty() {
        let columns = || {
            (1..)
                .zip(&reading.headings)
                .map(|(number, heading)| (number.to_string(), format!("{number}: {heading:.30}")))
        };
        let select = |heading: &Heading| {
            let is_unclear = reading.unclear.contains(&heading.field);
            let undecided = is_unclear.then(|| (UNDECIDED.into(), "選んでください".into()));
            let options = undecided.into_iter().chain(or_none("使わない", columns())).collect();
            let hint = if is_unclear { "← 指定が必要です" } else { "" };
            form.select(
                &format!("column-{}", heading.field),
                &format!("{}の列", heading.label),
                hint,
                options,
            )
        };
        choices.extend(subject.headings().iter().map(select));
    }
    choices
}

fn rows(subject: Subject, plan: &Plan, area: &str) -> AnyView {
    let rows = plan.steps.iter().take(MOST_ROWS_SHOWN).map(|step| {
        let values = subject.headings().iter().map(|heading| match step.row.get(heading.field) {
            "" if heading.field == "area" => area,
            value => value,
        });
        let values = values.map(|value| {
            TIERS.iter().find(|(code, _)| *code == value).map_or(value, |(_, label)| label).to_owned()
        });
        [step.row.number.to_string(), step.effect.label().into()]
            .into_iter()
            .chain(values)
            .map(IntoAny::into_any)
            .collect()
    });
    let headings = ["行", "結果"].into_iter().chain(subject.headings().iter().map(|heading| heading.label));
    table("行", headings.collect(), rows.collect())
}
