//! `hanso standard`

use crate::server::care::rules::standards;
use crate::server::platform::clock::Clock;
use anyhow::{Context, anyhow, ensure};
use clap::{Args, Subcommand};
use domain::code::Code;
use domain::rules::standard::area_key;
use domain::time::Timestamp;
use serde_json::{Value, json};

#[derive(Subcommand)]
pub enum Standard {
    /// List the hospitals that a standard gives for an area and a category, best first. Needs no database
    Query(Query),
}

#[derive(Args)]
pub struct Query {
    /// yamagata, demo, or a CSV or xlsx file
    #[arg(long, value_name = "NAME")]
    standard: String,
    #[arg(long, value_name = "NAME")]
    area: String,
    /// Any unambiguous part of a category's name
    #[arg(long, value_name = "TEXT")]
    category: String,
    /// Japan time, such as 2026-12-21T10:00 [default: now]
    #[arg(long, value_name = "TIME", value_parser = japan_time)]
    at: Option<Timestamp>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

fn japan_time(text: &str) -> Result<Timestamp, &'static str> {
    Timestamp::parse(text).ok_or("give a date and a time in Japan, such as 2026-12-21T10:00")
}

pub fn run(Standard::Query(query): Standard) -> anyhow::Result<()> {
    let file = match standards::shipped(&query.standard) {
        Some(file) => file.to_vec(),
        None => std::fs::read(&query.standard)
            .with_context(|| format!("{} is not yamagata, demo or a readable file", query.standard))?,
    };
    let (_, standard) = standards::read(&file).map_err(|problems| anyhow!(problems.join("\n")))?;
    let areas = standard.areas();
    ensure!(
        areas.iter().any(|area| area_key(area) == area_key(&query.area)),
        "no area is named {}. Choose from: {}",
        query.area,
        areas.join(", ")
    );
    let category = standard.find_category(&query.category).map_err(|matches| match matches[..] {
        [] => {
            let names: Vec<_> = standard.categories.iter().map(|category| category.name.as_str()).collect();
            anyhow!("no category matches {}. Choose from: {}", query.category, names.join(", "))
        }
        _ => anyhow!("{} is ambiguous. It matches: {}", query.category, matches.join(", ")),
    })?;

    let moment = standards::moment(query.at.unwrap_or_else(|| Clock::default().now()));
    let rows = standard.query(&query.area, category, moment).into_iter().map(|(hospital, listing)| {
        let reason = if listing.caveat.is_empty() {
            listing.reason
        } else {
            format!("{}：{}", listing.reason, listing.caveat)
        };
        (hospital, listing.verdict.code(), reason)
    });
    let text: String = match query.json {
        true => {
            let row = |(hospital, status, reason)| json!({ "hospital": hospital, "status": status, "reason": reason });
            format!("{:#}\n", rows.map(row).collect::<Value>())
        }
        false => {
            rows.map(|(hospital, status, reason)| format!("{status:<12} {hospital}  {reason}\n")).collect()
        }
    };
    match std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes()) {
        // The reader, such as `head`, has all that it wants.
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}
