//! Minutes away, and the positions that they come from.

use super::support::*;
use crate::server::ops::rotation;
use crate::server::platform::db::query_scalar;
use domain::eta::Eta;
use domain::time::{MINUTE, SECOND};
use reqwest::Method;

/// This far south of hospital 1.
fn south(kilometres: f64) -> Value {
    json!({ "latitude": 38.25 - kilometres / 111.2, "longitude": 140.37 })
}

async fn at_scene(t: &TestApp, accuracy_metres: i64) -> Registered {
    let fix = json!({ "accuracy_metres": accuracy_metres, "age_ms": 0 });
    t.crew().await.register_all(json!({ "form": patient(), "position": south(10.2), "fix": fix })).await
}

async fn on_the_way(t: &TestApp) -> Registered {
    let case = at_scene(t, 10).await;
    t.hospital(1).await.step(&case, "confirm").await.ok();
    case.step("leave_scene").await.ok();
    case
}

async fn send(case: &Registered, kilometres: f64, accuracy_metres: i64, age_ms: i64) -> Reply {
    let fix = json!({ "accuracy_metres": accuracy_metres, "age_ms": age_ms });
    case.client
        .call("crew/position", json!({ "secret": case.secret, "position": south(kilometres), "fix": fix }))
        .await
}

async fn report(case: &Registered, kilometres: f64) -> bool {
    send(case, kilometres, 10, 0).await.ok() == json!(true)
}

fn shown(t: &TestApp, eta: &Value) -> String {
    let eta: Eta = serde_json::from_value(eta.clone()).unwrap();
    format!("{} {}", eta.label(t.app.now()), eta.note(t.app.now()))
}

async fn sealed(t: &TestApp, sql: &'static str) -> Vec<u8> {
    query_scalar(sql).fetch_one(t.app.db.pool()).await.unwrap()
}

#[tokio::test]
async fn every_hospital_has_an_estimate_from_the_scene_unless_the_fix_is_rough() {
    let t = TestApp::start().await;
    let (hospital, case, rough) = (t.hospital(1).await, at_scene(&t, 10).await, at_scene(&t, 20_000).await);
    assert_eq!(shown(&t, &hospital.row(&case).await["eta"]), "約20分 現場からの目安・直線10.2 km");
    assert_eq!(hospital.row(&rough).await["eta"], Value::Null);
    for (case, count) in [(case, 5), (rough, 0)] {
        let view = case.view().await;
        let recipients = view["board"]["recipients"].as_array().unwrap();
        assert_eq!(recipients.iter().filter(|to| to["eta"]["basis"] == "scene").count(), count);
    }
}

#[tokio::test]
async fn a_position_reaches_the_destination_dispatcher_and_crew_and_wakes_nobody_else() {
    let t = TestApp::start().await;
    // Agreed by telephone, so the other hospitals still see the case.
    let case = at_scene(&t, 10).await;
    let other = t.hospital(2).await;
    let mut others = other.stream().await;
    case.step(json!({ "agree": { "hospital": 1 } })).await.ok();
    case.step("leave_scene").await.ok();
    // Changes arrive in order, so after this one nothing earlier is still to come.
    let marker = t.case().await;
    while others.until("/case/number").await != marker.number {}
    let (mut ward, mut phone) = (t.hospital(1).await.stream().await, case.stream().await);
    let mut console =
        Stream::open(t.dispatcher().await.request(Method::GET, "/api/v1/dispatch/stream")).await;
    let (row, opened) = (other.row(&case).await, other.open(&case).await.ok());
    let content = sealed(&t, "SELECT sealed_content FROM cases WHERE id = 1").await;

    assert!(report(&case, 2.0).await);
    for (stream, has_position) in [(&mut ward, false), (&mut phone, false), (&mut console, true)] {
        let update = loop {
            let update = stream.until("/case").await;
            if update["eta"]["basis"] == "position" {
                break update;
            }
        };
        assert!(shown(&t, &update["eta"]).starts_with("約4分 直線で残り2.0 km"), "{update}");
        assert_eq!(update["position"]["longitude"] == 140.37, has_position);
    }
    assert_eq!(other.row(&case).await, row);
    assert_eq!(other.open(&case).await.ok(), opened);
    assert_eq!(sealed(&t, "SELECT sealed_content FROM cases WHERE id = 1").await, content);
    let next = t.case().await;
    assert_eq!(others.next().await.unwrap()["case"]["number"], next.number);
}

#[tokio::test]
async fn a_position_is_taken_and_kept_only_on_the_way() {
    let t = TestApp::start().await;
    let case = at_scene(&t, 10).await;
    assert!(!report(&case, 9.0).await);
    t.hospital(1).await.step(&case, "confirm").await.ok();
    assert!(!report(&case, 9.0).await);
    assert_eq!(t.count("case_positions").await, 0);
    let (end, redirect) =
        (json!({ "end": { "ending": "mistake", "place": "" } }), json!({ "redirect": { "holder": 1 } }));
    for stop in [json!("arrive"), json!("undo_leave_scene"), end, redirect] {
        let case = on_the_way(&t).await;
        assert!(report(&case, 9.0).await);
        assert_eq!(t.count("case_positions").await, 1);
        case.step(stop).await.ok();
        t.advance(10 * SECOND);
        assert!(!report(&case, 8.0).await);
        assert_eq!(t.count("case_positions").await, 0);
    }
}

#[tokio::test]
async fn bad_fixes_change_nothing_and_a_flood_is_refused() {
    let t = TestApp::start().await;
    let case = on_the_way(&t).await;
    assert!(report(&case, 5.0).await);
    let eta = case.view().await["eta"].clone();
    t.advance(10 * SECOND);
    send(&case, 1.0, 10, 50 * SECOND).await.ok();
    t.advance(5 * MINUTE);
    assert_eq!(send(&case, 1.0, 2000, 0).await.ok(), json!(false));
    assert_eq!(send(&case, 1.0, 10, 2 * MINUTE).await.ok(), json!(false));
    assert_eq!(case.view().await["eta"], eta);
    while t.app.limits.positions.check(&case.number).is_ok() {}
    send(&case, 1.0, 10, 0).await.refused(429, "操作が多すぎます");
}

#[tokio::test]
async fn the_crews_estimate_overrides_until_its_time_passes_or_the_destination_changes() {
    let t = TestApp::start().await;
    let (hospital, case) = (t.hospital(1).await, on_the_way(&t).await);
    let estimate = json!({ "amend": { "form": { "arrival_minutes": "15" } } });
    case.step(estimate.clone()).await.ok();
    assert!(report(&case, 2.0).await);
    assert_eq!(shown(&t, &hospital.row(&case).await["eta"]), "約15分 救急隊の見込み");
    t.advance(16 * MINUTE);
    assert!(report(&case, 1.0).await);
    assert_eq!(hospital.row(&case).await["eta"]["basis"], "position");

    case.step(estimate).await.ok();
    t.advance(MINUTE);
    case.step(json!({ "redirect": { "holder": 1 } })).await.ok();
    let second = t.hospital(2).await;
    second.step(&case, "confirm").await.ok();
    assert_eq!(second.row(&case).await["eta"]["basis"], "scene");
}

#[tokio::test]
async fn a_position_is_sealed_survives_a_new_key_and_goes_with_its_case() {
    let t = TestApp::start().await;
    let case = on_the_way(&t).await;
    assert!(report(&case, 2.0).await);
    assert!(!contains(&sealed(&t, "SELECT sealed_track FROM case_positions").await, "140.37"));
    t.app.keys.add().unwrap();
    rotation::reseal(&t.app).await.unwrap();
    assert!(t.app.keys.is_by_newest(&sealed(&t, "SELECT sealed_track FROM case_positions").await));
    assert_eq!(case.view().await["eta"]["basis"], "position");
    t.sql("DELETE FROM cases").await;
    assert_eq!(t.count("case_positions").await, 0);
}
