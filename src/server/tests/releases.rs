//! Holds this code to what each release stored and answered. See releases/README.md.

use super::support::*;
use crate::server::ops::cli::Cli;
use crate::server::ops::{backup, rotation};
use crate::server::records::{Kind, audit};
use crate::server::web::routes;
use base64::prelude::{BASE64_STANDARD, Engine};
use clap::CommandFactory;
use domain::time::Timestamp;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/releases");

fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let releases: Vec<_> = folders.filter(|folder| folder.join("hanso.db").exists()).collect();
    assert!(!releases.is_empty());
    releases
}

fn lines(file: &Path) -> BTreeSet<String> {
    fs::read_to_string(file).unwrap().lines().map(Into::into).collect()
}

#[track_caller]
fn assert_keeps(name: &str, current: &BTreeSet<String>) {
    for release in releases() {
        let gone: Vec<_> = lines(&release.join(name)).difference(current).cloned().collect();
        assert_eq!(gone, Vec::<String>::new(), "gone since {}", release.display());
    }
}

#[test]
fn every_released_route_is_still_served() {
    let served = routes::table(Kind::Demo)
        .into_iter()
        .map(|route| format!("{} {}", route.method, route.path))
        .collect();
    assert_keeps("routes.txt", &served);
    let listed = lines(&Path::new(FOLDER).join("current-routes.txt"));
    let differences: Vec<_> = served.symmetric_difference(&listed).collect();
    assert!(differences.is_empty(), "bring releases/current-routes.txt up to date: {differences:?}");
}

fn command_lines(command: &clap::Command, path: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for (flag, variable) in
        command.get_arguments().filter_map(|flag| Some((flag.get_long()?, flag.get_env())))
    {
        lines.push(format!("{path}--{flag}"));
        lines.extend(variable.map(|variable| format!("{path}--{flag} {}", variable.display())));
    }
    for subcommand in command.get_subcommands() {
        let path = format!("{path}{}", subcommand.get_name());
        lines.extend(command_lines(subcommand, &format!("{path} ")));
        lines.push(path);
    }
    lines
}

#[test]
fn every_released_command_flag_and_variable_is_still_known() {
    let mut command = Cli::command();
    command.build();
    assert_keeps("commands.txt", &command_lines(&command, "").into_iter().collect());
}

/// Everywhere that `actual` falls short of `wanted`, as a JSON pointer and the two values.
fn shortfalls(wanted: &Value, actual: Option<&Value>, is_exact: bool) -> Vec<String> {
    let within = |key: String, wanted, actual| {
        shortfalls(wanted, actual, is_exact).into_iter().map(move |rest| format!("/{key}{rest}"))
    };
    let is_alike = |actual| std::mem::discriminant(wanted) == std::mem::discriminant(actual);
    match (wanted, actual) {
        (Value::Object(wanted), Some(Value::Object(actual))) => {
            wanted.iter().flat_map(|(key, wanted)| within(key.clone(), wanted, actual.get(key))).collect()
        }
        (Value::Array(wanted), Some(Value::Array(actual))) if wanted.len() == actual.len() => (0..wanted
            .len())
            .flat_map(|index| within(index.to_string(), &wanted[index], actual.get(index)))
            .collect(),
        // The recorder writes 1.0 as 1.
        (Value::Number(wanted), Some(Value::Number(actual))) if wanted.as_f64() == actual.as_f64() => vec![],
        (_, Some(actual)) if wanted == actual => vec![],
        (_, Some(actual)) if !is_exact && (wanted.is_null() || (is_alike(actual) && !wanted.is_array())) => {
            vec![]
        }
        _ => vec![format!(": {} is not {wanted}", actual.map_or("nothing".into(), Value::to_string))],
    }
}

#[test]
fn a_reply_may_gain_keys_but_not_lose_or_change_them() {
    let wanted = json!({ "a": [{ "b": 1 }], "c": null });
    let falls_short = |actual: Value, is_exact| !shortfalls(&wanted, Some(&actual), is_exact).is_empty();
    assert!(!falls_short(json!({ "a": [{ "b": 1, "new": 2 }], "c": null }), true));
    assert!(!falls_short(json!({ "a": [{ "b": 2 }], "c": 3 }), false));
    assert!(falls_short(json!({ "a": [{ "b": 2 }], "c": null }), true));
    for broken in [
        json!({ "a": [{ "b": "1" }], "c": null }),
        json!({ "a": [], "c": null }),
        json!({ "a": [{ "b": 1 }] }),
    ] {
        assert!(falls_short(broken, false));
    }
}

async fn replay(client: &Client, exchange: &Value) -> Option<String> {
    let text = |key: &str| exchange[key].as_str();
    let path = text("path").unwrap();
    let mut request = client.request(text("method").unwrap().parse().unwrap(), path);
    for (name, value) in exchange["headers"].as_object().into_iter().flatten() {
        request = request.header(name, value.as_str().unwrap());
    }
    let body =
        text("body").map(Vec::from).or(text("body_base64").map(|body| BASE64_STANDARD.decode(body).unwrap()));
    let request = request.body(body.unwrap_or_default());
    let bytes = if path.ends_with("/stream") && exchange["status"] == 200 {
        json!({ "snapshot": Stream::open(request).await.snapshot }).to_string().into()
    } else {
        let reply = Reply::to(request).await;
        if exchange["status"] != reply.status {
            return Some(format!(": status {}, {:.300}", reply.status, reply.text()));
        }
        reply.bytes
    };

    let json = serde_json::from_slice(&bytes).ok();
    if let Some(wanted) = exchange.get("same").or(exchange.get("shape")) {
        Some(shortfalls(wanted, json.as_ref(), exchange.get("same").is_some()).join(" "))
            .filter(|all| !all.is_empty())
    } else if let Some(wanted) = exchange["contains"].as_array() {
        wanted
            .iter()
            .find(|text| !contains(&bytes, text.as_str().unwrap()))
            .map(|text| format!(": lacks {text}"))
    } else {
        let digest: String = Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        (digest != text("sha256").unwrap()).then(|| ": other bytes".into())
    }
}

/// Puts the right result in place of each wrong one that `exceptions.json` lists for this release.
fn correct(release: &Path, recorded: &mut Value) {
    let exceptions: Value =
        serde_json::from_slice(&fs::read(Path::new(FOLDER).join("exceptions.json")).unwrap()).unwrap();
    let name = release.file_name().unwrap().to_str().unwrap();
    for exception in exceptions.as_array().unwrap() {
        for (exchange, values) in exception["releases"][name].as_object().into_iter().flatten() {
            let mut exchanges = recorded["exchanges"].as_array_mut().unwrap().iter_mut();
            let reply = &mut exchanges.find(|recorded| recorded["name"] == **exchange).unwrap()["same"];
            for (pointer, right) in values.as_object().unwrap() {
                let wrong = std::mem::replace(reply.pointer_mut(pointer).unwrap(), right.clone());
                assert_ne!(wrong, *right, "no exception is needed for {exchange} {pointer}");
            }
        }
    }
}

/// On PostgreSQL, this is also the move from SQLite.
#[tokio::test]
async fn each_releases_data_opens_whole_and_its_requests_get_the_same_replies() {
    let mut broken = Vec::new();
    for release in releases() {
        let mut recorded: Value =
            serde_json::from_slice(&fs::read(release.join("exchanges.json")).unwrap()).unwrap();
        correct(&release, &mut recorded);
        let flags: Vec<_> = recorded["flags"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let storage = Storage::with_key(&release.join("hanso.key")).await;
        if storage.settings(&[]).postgres.is_some() {
            backup::restore(storage.settings(&[]), &release.join("hanso.db"), 0).await.unwrap();
        } else {
            fs::copy(release.join("hanso.db"), storage.settings(&[]).sqlite_file()).unwrap();
        }
        let (app, listener) = TestApp::open(&storage, Kind::Real, &flags).await;
        app.clock.advance(Timestamp(recorded["made_at"].as_i64().unwrap()) - app.now());
        let t = TestApp::serve(app, storage, listener);

        let (client, name) = (t.anonymous(), release.file_name().unwrap().display());
        for exchange in recorded["exchanges"].as_array().unwrap() {
            broken.extend(
                replay(&client, exchange).await.map(|how| format!("{name} {} {how}", exchange["name"])),
            );
        }

        audit::verify(&t.app.keys, &t.app.db).await.unwrap();
        // This opens every sealed value, including those that no request showed.
        t.app.keys.add().unwrap();
        assert_eq!(rotation::reseal(&t.app).await.unwrap().damaged, Vec::<String>::new());
    }
    assert!(broken.is_empty(), "broken:\n{}", broken.join("\n"));
}
