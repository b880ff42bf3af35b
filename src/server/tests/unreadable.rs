//! One stored value that no key opens must cost only itself.

use super::incidents::opening;
use super::support::*;
use crate::server::care::cases::retention;
use crate::server::care::incidents;
use crate::server::ops::{backup, rotation};
use crate::server::platform::db::{query, query_scalar};
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use domain::time::{DAY, HOUR};
use reqwest::Method;
use sqlx::AssertSqlSafe;

const ZEROS: [u8; 64] = [0; 64];

async fn overwrite(t: &TestApp, Sealed { table, column }: Sealed, id: i64, value: &[u8]) {
    let update = query(AssertSqlSafe(format!("UPDATE {table} SET {column} = $1 WHERE id = $2")));
    let done = update.bind(value).bind(id).execute(t.app.db.writer()).await.unwrap();
    assert_eq!(done.rows_affected(), 1);
}

/// Looks like the work of this key.
fn by_key(version: u32) -> Vec<u8> {
    [&version.to_be_bytes()[..], &ZEROS].concat()
}

async fn with_damaged_and_whole_case(damage: &[u8]) -> (TestApp, Registered, Registered) {
    let t = TestApp::start().await;
    let (damaged, whole) = (t.case().await, t.case().await);
    overwrite(&t, Sealed::CASE, 1, damage).await;
    (t, damaged, whole)
}

#[tokio::test]
async fn a_list_names_a_damaged_case_and_shows_the_others() {
    for damage in [by_key(1), ZEROS.into(), vec![0xA5; 64]] {
        let (t, damaged, whole) = with_damaged_and_whole_case(&damage).await;
        let hospital = t.hospital(1).await;
        let desk = hospital.call("hospital/desk", json!({})).await.ok();
        let [row] = &desk["cases"].as_array().unwrap()[..] else { panic!("{desk}") };
        assert_eq!(row["number"], whole.number);
        assert_eq!(desk["unreadable"], json!([{ "number": damaged.number, "crew": row["crew"]["name"] }]));
        assert_eq!(hospital.open(&damaged).await.status, 503);
    }
}

#[tokio::test]
async fn a_phone_goes_on_following_its_other_cases() {
    let (t, damaged, whole) = with_damaged_and_whole_case(&ZEROS).await;
    let secrets = [damaged.secret.as_str(), whole.secret.as_str()];
    let polled = t.anonymous().call("crew/cases", json!({ "secrets": secrets })).await.ok();
    let request = t.anonymous().request(Method::GET, "/api/v1/crew/stream");
    let streamed = Stream::open(request.bearer_auth(secrets.join(","))).await.snapshot;
    for cases in [&polled["snapshot"], &streamed] {
        assert_eq!(
            (cases.as_array().unwrap().len(), &cases[0]["board"]["number"]),
            (1, &json!(whole.number))
        );
    }
}

#[tokio::test]
async fn a_damaged_case_stops_its_timers_and_is_erased_when_due_but_still_counts() {
    let (t, ..) = with_damaged_and_whole_case(&ZEROS).await;
    t.wait(HOUR).await;
    assert_eq!(t.texts("SELECT CAST(id AS TEXT) FROM cases WHERE due_at IS NULL").await, ["1"]);

    t.advance(31 * DAY);
    retention::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.count("cases").await, 0);
    assert_eq!((t.count("case_figures").await, t.count("case_figures WHERE id < 0").await), (2, 2));
    assert_eq!(t.count("case_figures WHERE figures LIKE '%elderly%'").await, 1);
}

#[tokio::test]
async fn a_screen_that_was_open_before_the_damage_is_made_to_look_again() {
    let t = TestApp::start().await;
    t.case().await;
    let mut stream = t.hospital(1).await.stream().await;
    overwrite(&t, Sealed::CASE, 1, &ZEROS).await;
    t.wait(HOUR).await;
    stream.ends().await;
}

#[tokio::test]
async fn rotation_and_restore_go_past_damaged_cases() {
    let (t, ..) = with_damaged_and_whole_case(&ZEROS).await;
    t.case().await;
    overwrite(&t, Sealed::CASE, 3, &ZEROS).await;
    t.app.keys.add().unwrap();
    let resealed = rotation::reseal(&t.app).await.unwrap();
    assert_eq!(resealed.damaged, ["cases.sealed_content of row 1", "cases.sealed_content of row 3"]);
    let whole = query_scalar::<Vec<u8>>("SELECT sealed_content FROM cases WHERE id = 2");
    assert!(t.app.keys.is_by_newest(&whole.fetch_one(t.app.db.pool()).await.unwrap()));

    let file = t.storage.folder.path().join("backup");
    backup::make(&t.app.settings, &file).await.unwrap();
    let storage = Storage::with_key(&t.app.settings.key_file).await;
    backup::restore(storage.settings(&[]), &file, 0).await.unwrap().audit_trail.unwrap();
}

#[tokio::test]
async fn a_server_that_lacks_a_key_does_not_take_a_case_for_damaged() {
    let (t, ..) = with_damaged_and_whole_case(&by_key(2)).await;
    assert_eq!(t.hospital(1).await.call("hospital/desk", json!({})).await.status, 503);
    assert!(rotation::reseal(&t.app).await.err().unwrap().to_string().contains("older copy"));
    t.wait(31 * DAY).await;
    retention::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.texts("SELECT CAST(id AS TEXT) FROM cases WHERE due_at IS NOT NULL").await, ["1"]);
}

#[tokio::test]
async fn a_newer_format_is_not_taken_for_damage() {
    let t = TestApp::start().await;
    t.case().await;
    let request = json!({ "command": token::new(), "opening": opening() });
    t.dispatcher().await.call("dispatch/incident/open", request).await.ok();
    for place in [Sealed::CASE, Sealed::INCIDENT] {
        overwrite(&t, place, 1, &t.app.keys.seal_json(place, &"from a later release").unwrap()).await;
    }
    t.wait(HOUR).await;
    incidents::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.count("cases WHERE due_at IS NOT NULL").await, 1);
    assert_eq!(t.count("incidents WHERE closed_at IS NULL").await, 1);
}

#[tokio::test]
async fn an_administrator_is_told_which_webhook_or_qr_code_to_replace() {
    let t = TestApp::start().await;
    let admin = t.admin().await;
    t.sql("INSERT INTO webhooks (region_id, name, sealed_destination) SELECT 1, 'x', sealed_proof FROM installation").await;
    assert!(admin.get("/admin/connections").await.text().contains("登録し直してください"));

    overwrite(&t, Sealed::CREW_TOKEN, 2, &ZEROS).await;
    let name = &t.texts("SELECT name FROM crews WHERE id = 2").await[0];
    let cards = admin.get("/admin/cards").await;
    assert!(cards.status == 409 && cards.text().contains(&format!("{name}のQRコードの記録が壊れています")));
}

#[tokio::test]
async fn a_damaged_push_subscription_or_notice_costs_no_patient() {
    let t = TestApp::start().await;
    let hospital = t.hospital(1).await;
    t.sql(
        "INSERT INTO push_subscriptions (user_id, session_id, endpoint_hash, sealed_subscription)
         SELECT s.user_id, s.id, 'endpoint', i.sealed_proof FROM sessions s, installation i",
    )
    .await;
    let case = t.case().await;
    hospital.step(&case, able()).await.ok();
    t.hospital(2).await.step(&case, "confirm").await.ok();
    overwrite(&t, Sealed::NOTICE, 1, &ZEROS).await;
    assert!(hospital.notices().await.contains("記録が壊れている"));
}

#[tokio::test]
async fn a_damaged_incident_leaves_the_lists_and_is_erased() {
    let t = TestApp::start().await;
    let dispatcher = t.dispatcher().await;
    for _ in 0..2 {
        let request = json!({ "command": token::new(), "opening": opening() });
        dispatcher.call("dispatch/incident/open", request).await.ok();
    }
    overwrite(&t, Sealed::INCIDENT, 1, &ZEROS).await;
    let hospital = t.hospital(1).await;
    let desk = hospital.call("hospital/desk", json!({})).await.ok();
    assert_eq!(desk["has_unreadable_incident"], true);
    assert_eq!((desk["incidents"].as_array().unwrap().len(), &desk["incidents"][0]["id"]), (1, &json!(2)));

    let mut stream = hospital.stream().await;
    incidents::erase_expired(&t.app).await.unwrap();
    stream.ends().await;
    t.advance(31 * DAY);
    incidents::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.texts("SELECT CAST(id AS TEXT) FROM incidents").await, ["2"]);
}
