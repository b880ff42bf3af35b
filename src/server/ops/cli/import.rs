//! `hanso import`

use crate::server::auth::Admin;
use crate::server::care::directory;
use crate::server::care::directory::import::plan::{self, Destination, Effect, Plan};
use crate::server::care::directory::import::{self, Answers, Reading, Row, Subject};
use crate::server::care::directory::registers::REGIONS;
use crate::server::ops::installation;
use crate::server::platform::db::Connection;
use crate::server::platform::settings::{Flags, Settings};
use crate::server::platform::spreadsheet;
use crate::server::records::Write;
use crate::server::records::audit::Action;
use anyhow::{Context, bail, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use domain::code::Code;
use serde_json::{Value, json};
use std::io::Read;
use std::path::PathBuf;

/// For a first import into an empty installation. It can be renamed afterwards.
const FIRST_REGION: &str = "名称未設定の地域";

#[derive(Args)]
pub struct Import {
    /// What the file lists
    #[arg(value_parser = PossibleValuesParser::new(Subject::ALL.iter().map(|subject| subject.code()))
        .try_map(|code| Subject::from_code(&code).ok_or("unknown")))]
    subject: Subject,
    /// A CSV or xlsx file
    file: PathBuf,
    /// The area for rows that name none; made if it does not exist
    #[arg(long, value_name = "NAME")]
    area: Option<String>,
    /// The region, when there is more than one; made if it does not exist
    #[arg(long, value_name = "NAME")]
    region: Option<String>,
    /// The sheet, when a workbook has several lists
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Says which column holds a field, by heading or number; `phone=` leaves the field out
    #[arg(long, value_name = "FIELD=COLUMN")]
    column: Vec<String>,
    /// Only read and check the file; needs no database
    #[arg(long)]
    dry_run: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub async fn run(import: Import, flags: Flags) -> anyhow::Result<()> {
    let mut file = Vec::new();
    let opened = std::fs::File::open(&import.file);
    let read =
        opened.and_then(|opened| opened.take(spreadsheet::MOST_BYTES as u64 + 1).read_to_end(&mut file));
    read.with_context(|| format!("cannot read {}", import.file.display()))?;
    let mut reading = import::read(import.subject, &file, &answers(&import)?);

    let mut plan = None;
    if !import.dry_run && reading.problems.is_empty() {
        let applied = apply(&import, &reading.rows, Settings::check(flags)?).await?;
        reading.problems.clone_from(&applied.problems);
        plan = Some(applied).filter(|applied| applied.problems.is_empty());
    }

    if import.json {
        println!("{:#}", as_json(&import, &reading, plan.as_ref()));
    } else {
        print(&import, &reading, plan.as_ref());
    }
    let Some(first) = reading.problems.first() else { return Ok(()) };
    if reading.problems.iter().any(|problem| problem.is_question) {
        let fields: Vec<_> = import.subject.headings().iter().map(|heading| heading.field).collect();
        eprintln!("Answer with --area NAME, --sheet NAME or --column FIELD=HEADING ({}).", fields.join(", "));
    }
    bail!("{} problem(s), so nothing was imported. The first: {first}", reading.problems.len())
}

fn answers(import: &Import) -> anyhow::Result<Answers> {
    let fields: Vec<_> = import.subject.headings().iter().map(|heading| heading.field).collect();
    let mut answers = Answers { sheet: import.sheet.clone(), ..Answers::default() };
    for given in &import.column {
        let pair = given.split_once('=').filter(|(field, _)| fields.contains(field));
        let (field, column) = pair.with_context(|| {
            format!("--column takes FIELD=COLUMN, where FIELD is one of {}", fields.join(", "))
        })?;
        answers.columns.insert(field.into(), column.into());
    }
    Ok(answers)
}

/// A region that is made for the rows is kept only with them.
async fn apply(import: &Import, rows: &[Row], settings: Settings) -> anyhow::Result<Plan> {
    let (app, admin) = (installation::open(settings).await?, Admin::at_console());
    let mut write = Write::begin(&app).await?;
    let found = find_region(write.db(), &admin, import.region.as_deref()).await?;
    let name = import.region.as_deref().unwrap_or(FIRST_REGION);
    let region = match found {
        Some(id) => id,
        None => {
            let id = directory::create(&mut write, &REGIONS, &[("name", name)]).await?;
            write.audit(&admin.who_in(Some(id)), Action::Create, format!("regions:{id} {name}"));
            id
        }
    };
    let to = Destination { region, area: import.area.clone().unwrap_or_default() };
    let plan = plan::apply(write, &admin, import.subject, rows, &to).await?;
    app.db.close().await;
    if found.is_none() && plan.problems.is_empty() {
        eprintln!("Made the region {name}.");
    }
    Ok(plan)
}

async fn find_region(db: &mut Connection, admin: &Admin, name: Option<&str>) -> anyhow::Result<Option<i64>> {
    let mut regions = directory::list(db, admin, &REGIONS).await?;
    regions.retain(|region| name.map_or(region.retired_at.is_none(), |name| region.label == name));
    let names: Vec<_> = regions.iter().map(|region| region.label.as_str()).collect();
    ensure!(regions.len() <= 1, "say which region with --region: {}", names.join(", "));
    Ok(regions.first().map(|region| region.id))
}

fn as_json(import: &Import, reading: &Reading, plan: Option<&Plan>) -> Value {
    let entry = |row: &Row| -> Value {
        let value = |field| match (field, row.get(field)) {
            ("area", "") => json!(import.area),
            (_, "") => Value::Null,
            ("latitude" | "longitude", degrees) => json!(degrees.parse::<f64>().ok()),
            (_, text) => json!(text),
        };
        import.subject.headings().iter().map(|heading| (heading.field, value(heading.field))).collect()
    };
    let mut result = json!({ import.subject.code(): reading.rows.iter().map(entry).collect::<Value>(), "problems": reading.problems });
    if let Some(plan) = plan {
        result["new_areas"] = json!(plan.new_areas);
        Effect::ALL.iter().for_each(|effect| result[effect.code()] = json!(plan.count(*effect)));
    }
    result
}

fn print(import: &Import, reading: &Reading, plan: Option<&Plan>) {
    if import.dry_run {
        for row in &reading.rows {
            let values: Vec<_> =
                import.subject.headings().iter().map(|heading| row.get(heading.field)).collect();
            println!("{}", values.join("\t").trim_end());
        }
    }
    println!("Read {} {}.", reading.rows.len(), import.subject.code());
    if !reading.skipped.is_empty() {
        println!("Skipped as notes, totals or continuations: rows {:?}", reading.skipped);
    }
    reading.problems.iter().for_each(|problem| println!("{problem}"));
    if let Some(plan) = plan {
        plan.new_areas.iter().for_each(|area| println!("Made the area {area}."));
        Effect::ALL.iter().for_each(|effect| println!("{}: {}", effect.code(), plan.count(*effect)));
    }
}
