//! Retention and key rotation.

use super::support::*;
use crate::server::care::cases::retention;
use crate::server::ops::{installation, rotation};
use crate::server::platform::db::query_scalar;
use crate::server::platform::keys::Sealed;
use crate::server::platform::token;
use crate::server::records::{Kind, audit};
use domain::time::{DAY, HOUR, SECOND};

async fn confirmed_case(t: &TestApp) -> (Registered, String) {
    let (case, photo) = (t.case().await, token::new());
    case.upload(&photo, true, jpeg(16, 16)).await.ok();
    t.advance(95 * SECOND);
    t.hospital(2).await.step(&case, able()).await.ok();
    t.hospital(1).await.step(&case, "confirm").await.ok();
    (case, photo)
}

#[tokio::test]
async fn after_thirty_days_only_coarse_figures_and_the_trail_remain() {
    let t = TestApp::start().await;
    confirmed_case(&t).await;
    t.advance(30 * DAY - HOUR);
    retention::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.count("cases").await, 1);

    t.advance(HOUR);
    let (first, second) = tokio::join!(retention::erase_expired(&t.app), retention::erase_expired(&t.app));
    first.and(second).unwrap();
    for table in ["cases", "photos", "recipients", "case_history", "messages", "notices"] {
        assert_eq!(t.count(table).await, 0, "{table}");
    }
    assert_eq!(t.count("case_figures").await, 1);
    let kept = t.texts("SELECT figures FROM case_figures WHERE id < 0").await;
    let facts: Value = serde_json::from_str(&kept.concat()).unwrap();
    assert_eq!((&facts["age_band"], &facts["answers"][1]), (&json!("elderly"), &json!([2, "able", null])));
    assert_eq!(facts["first_answer"].as_i64().unwrap() % 30, 0);

    t.advance(200 * DAY);
    assert_eq!(t.count("audit_entries WHERE action = 'account.sign_in'").await, 2);
    audit::verify(&t.app.keys, &t.app.db).await.unwrap();
    assert_eq!(t.case().await.number, 2);
}

#[tokio::test]
async fn rotation_under_a_running_server_loses_nothing_and_old_backups_still_open() {
    let t = TestApp::start().await;
    let (case, photo) = confirmed_case(&t).await;
    let sealed_case = async || {
        query_scalar::<Vec<u8>>("SELECT sealed_content FROM cases").fetch_one(t.app.db.pool()).await.unwrap()
    };
    let backup = sealed_case().await;

    let console = installation::open_or_create(t.storage.settings(&[]), Kind::Demo).await.unwrap();
    assert_eq!(console.keys.add().unwrap(), 2);
    assert!(rotation::reseal(&console).await.unwrap().changed > 10);
    let again = rotation::reseal(&console).await.unwrap();
    assert_eq!((again.changed, again.damaged.len()), (0, 0));
    assert!(sealed_case().await.starts_with(&[0, 0, 0, 2]));

    let holder = t.hospital(1).await;
    assert!(holder.open(&case).await.text().contains(NAME));
    assert_eq!(holder.get(&format!("/api/v1/photos/{photo}/full")).await.status, 200);
    assert!(contains(&console.keys.open(Sealed::CASE, &backup).unwrap(), NAME));
    audit::verify(&console.keys, &console.db).await.unwrap();
}

#[tokio::test]
async fn rotation_knows_every_sealed_column() {
    let t = TestApp::start().await;
    let mut in_schema = t
        .texts(if t.app.db.is_postgres {
            "SELECT table_name || '.' || column_name FROM information_schema.columns WHERE column_name LIKE 'sealed%'"
        } else {
            "SELECT t.name || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE c.name LIKE 'sealed%'"
        })
        .await;
    let mut known: Vec<_> = Sealed::ALL.iter().map(|place| place.name()).collect();
    in_schema.sort();
    known.sort();
    assert_eq!(in_schema, known);
}
