use super::support::*;
use crate::server::records::Kind;

#[tokio::test]
async fn a_case_appears_goes_and_returns_on_open_streams() {
    let t = TestApp::start().await;
    let holder = t.hospital(1).await;
    let mut watcher = t.hospital(2).await.stream().await;
    assert_eq!(watcher.snapshot["cases"], json!([]));

    let case = t.case().await;
    let row = watcher.until("/case").await;
    assert_eq!(row["findings"]["complaint"], "胸が痛い");
    assert!(!row.to_string().contains(NAME));

    let mut phone = case.stream().await;
    holder.step(&case, "confirm").await.ok();
    assert_eq!(watcher.until("/gone/number").await, case.number);
    assert_eq!(phone.until("/case/board/state/holder").await, 1);
    holder.step(&case, "withdraw").await.ok();
    assert_eq!(watcher.until("/case/status").await, "seeking");
}

#[tokio::test]
async fn a_stream_hears_nothing_of_other_areas() {
    let t = TestApp::start().await;
    let mut northern = t.hospital(6).await.stream().await;
    t.case().await;
    let theirs = t.crew().await.register(patient_with("areas", "2")).await;
    assert_eq!(northern.next().await.unwrap()["case"]["number"], theirs.number);
}

#[tokio::test]
async fn signing_out_ends_that_devices_stream_only() {
    let t = TestApp::start().await;
    let (leaving, staying) = (t.hospital(1).await, t.hospital(1).await);
    let (mut ended, mut open) = (leaving.stream().await, staying.stream().await);
    leaving.submit("/logout", &[]).await;
    ended.ends().await;
    let case = t.case().await;
    assert_eq!(open.until("/case/number").await, case.number);
}

/// Through NOTIFY with PostgreSQL. SQLite has one server, so there a new stream's snapshot has it.
#[tokio::test]
async fn a_case_registered_on_one_server_reaches_a_hospital_on_another() {
    let one = TestApp::start().await;
    let other = TestApp::on(one.storage.clone(), Kind::Demo, &[]).await;
    let hospital = other.hospital(1).await;
    if one.app.db.is_postgres {
        let listeners =
            "pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%' AND state = 'idle'";
        while one.count(listeners).await < 2 {}
        let mut stream = hospital.stream().await;
        one.case().await;
        assert_eq!(stream.until("/case/number").await, 1);
    } else {
        one.case().await;
    }
    assert_eq!(hospital.stream().await.snapshot["cases"][0]["number"], 1);
}
