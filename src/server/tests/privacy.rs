use super::support::*;
use crate::server::platform::db::query_scalar;
use crate::server::platform::token;
use crate::server::records::reads;
use domain::time::{HOUR, MINUTE};

/// Everything that a hospital can fetch about a case, as one text.
async fn everything(hospital: &Client, case: &Registered) -> String {
    let mut text = hospital.open(case).await.text() + &hospital.stream().await.snapshot.to_string();
    text += &json!(hospital.desk().await).to_string();
    let number = case.number;
    for page in ["", "/confirmed", &format!("/search?q={number}"), &format!("/cases/{number}")] {
        text += &hospital.get(&format!("/hospital{page}")).await.text();
    }
    text
}

fn has_identity(text: &str) -> bool {
    [NAME, "昭和25年", "\"birth\"", "\\\"birth\\\""].iter().any(|part| text.contains(part))
}

#[tokio::test]
async fn name_and_birth_date_reach_only_the_hospital_that_confirmed() {
    let t = TestApp::start().await;
    let (case, holder, other) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    let before = everything(&holder, &case).await;
    assert!(before.contains("胸が痛い") && !has_identity(&before));

    holder.step(&case, "confirm").await.ok();
    let page = format!("/hospital/cases/{}", case.number);
    assert!(holder.get(&page).await.text().contains(NAME));
    let after = everything(&other, &case).await;
    assert!(!after.contains("胸が痛い") && !has_identity(&after));
    other.get(&page).await.refused(409, "他院が受入確定しました");
}

#[tokio::test]
async fn a_hospital_outside_the_areas_cannot_tell_that_the_case_exists() {
    let t = TestApp::start().await;
    let (case, outsider) = (t.case().await, t.hospital(6).await);
    assert!(!everything(&outsider, &case).await.contains("胸が痛い"));
    outsider.step(&case, "confirm").await.refused(404, "見つかりません");
    let missing = outsider.call("hospital/case", json!({ "number": 999 })).await;
    assert_eq!(outsider.open(&case).await.text(), missing.text());
}

#[tokio::test]
async fn everything_is_hidden_after_48_hours() {
    let t = TestApp::start().await;
    let (case, photo) = (t.case().await, token::new());
    case.upload(&photo, false, jpeg(32, 32)).await.ok();
    t.hospital(1).await.step(&case, "confirm").await.ok();

    t.advance(48 * HOUR - MINUTE);
    let holder = t.hospital(1).await;
    assert!(has_identity(&everything(&holder, &case).await));
    t.advance(MINUTE);
    let after = everything(&holder, &case).await;
    assert!(!after.contains("胸が痛い") && !has_identity(&after));
    holder.get(&format!("/api/v1/photos/{photo}/full")).await.refused(404, "48時間");
    assert_eq!(case.view().await, Value::Null);
}

#[tokio::test]
async fn patient_content_is_encrypted_at_rest() {
    let t = TestApp::start().await;
    let position = json!({ "latitude": 38.2404, "longitude": 140.3633 });
    let case = t.crew().await.register_all(json!({ "form": patient(), "position": position })).await;
    let file = jpeg(64, 64);
    case.upload(&token::new(), false, file.clone()).await.ok();

    let mut stored = Vec::new();
    for sql in [
        "SELECT sealed_content FROM cases",
        "SELECT sealed_full FROM photos",
        "SELECT sealed_token FROM crews",
    ] {
        stored.extend(query_scalar::<Vec<u8>>(sql).fetch_all(t.app.db.pool()).await.unwrap().concat());
    }
    // With SQLite, this is every byte of the database and its log.
    for entry in std::fs::read_dir(t.storage.folder.path()).unwrap() {
        stored.extend(std::fs::read(entry.unwrap().path()).unwrap());
    }
    for secret in [NAME, "胸が痛い", "高血圧", "38.2404", "山形市", &case.secret, &t.crew().await.token]
    {
        assert!(!contains(&stored, secret), "{secret}");
    }
    assert!(!stored.windows(32).any(|window| window == &file[file.len() - 32..]));
}

#[tokio::test]
async fn openings_refusals_and_changes_are_audited() {
    let t = TestApp::start().await;
    let (case, first, second) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    first.open(&case).await.ok();
    first.step(&case, "confirm").await.ok();
    second.open(&case).await.refused(409, "他院");
    let sql = "SELECT actor || ' ' || action FROM audit_entries
               WHERE subject = 'PA-000001' AND actor LIKE 'user:%' ORDER BY sequence";
    assert_eq!(t.texts(sql).await, ["user:1 case.open", "user:1 case.confirm", "user:2 case.refused"]);

    first.stream().await;
    reads::flush(&t.app).await.unwrap();
    assert_eq!(t.count("audit_entries WHERE action = 'case.list' AND actor = 'user:1'").await, 1);
}
