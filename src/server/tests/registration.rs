use super::support::*;
use crate::server::platform::token;
use domain::time::MINUTE;
use futures::future::join_all;

#[tokio::test]
async fn a_case_gets_a_number_an_age_and_the_hospitals_of_its_areas() {
    let t = TestApp::start().await;
    let position = json!({ "latitude": 38.2404, "longitude": 140.3633 });
    let case = t
        .crew()
        .await
        .register_all(json!({ "form": patient_with("areas", "2"), "position": position }))
        .await;

    let view = case.view().await;
    assert_eq!((case.number, &view["board"]["status"]), (1, &json!("seeking")));
    let notified: Vec<_> =
        view["board"]["recipients"].as_array().unwrap().iter().map(|r| r["hospital"]["id"].clone()).collect();
    // With no standard, a red patient is offered to a secondary hospital before a primary one.
    assert_eq!(notified, [6, 8, 7]);
    assert_eq!(view["patient"]["identity"]["birth"], json!({ "year": 1950, "month": 3, "day": 4 }));
    assert!(view["patient"]["findings"]["age"]["years"].as_i64().unwrap() >= 76);

    let detail = &t.hospital(6).await.open(&case).await.ok()["candidate"]["detail"];
    assert!(detail["place"]["address"].as_str().unwrap().starts_with("山形県山形市"));
    assert!(t.hospital(1).await.desk().await.is_empty());
}

#[tokio::test]
async fn repeated_and_simultaneous_sends_make_one_case() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    let registration = json!({ "secret": token::new(), "form": patient() });
    let replies = join_all((0..8).map(|_| crew.send(&registration))).await;
    let first = replies[0].ok()["board"]["number"].clone();
    for reply in replies.iter().chain([&crew.send(&registration).await]) {
        assert_eq!(reply.ok()["board"]["number"], first);
    }
    assert_eq!(t.count("cases").await, 1);
    assert_eq!(t.count("audit_entries WHERE action = 'case.register'").await, 1);
}

#[tokio::test]
async fn the_server_repeats_the_forms_checks() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    for (field, value, saying) in [
        ("birth_day", "32", "存在しない日付"),
        ("gcs", "567", "数字3桁"),
        ("spo2", "140", "0〜100"),
        ("areas", "", "1つ以上"),
        ("areas", "999", "通知できる医療機関がありません"),
    ] {
        crew.try_register(patient_with(field, value)).await.refused(422, saying);
    }
    crew.send(&json!({ "secret": "short", "form": patient() })).await.refused(400, "22〜64文字");
    assert_eq!(t.count("cases").await, 0);
}

#[tokio::test]
async fn the_phone_number_must_be_in_the_register_or_a_plus() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    for accepted in ["", "+ ", "０９０-００００-０００２"] {
        crew.try_register(patient_with("phone", accepted)).await.ok();
    }
    crew.try_register(patient_with("phone", "09000009999")).await.refused(422, "登録されていません");

    t.sql("UPDATE crew_phones SET retired_at = 1").await;
    crew.try_register(patient()).await.refused(422, "電話番号を入力してください");
}

#[tokio::test]
async fn a_queued_case_is_not_lost_to_its_phone_number() {
    let t = TestApp::start().await;
    let queued = json!({ "form": patient_with("phone", "09000009999"), "queued_ms": 5 * MINUTE });
    let view = t.crew().await.register_all(queued).await.view().await;
    let measured_before = view["board"]["state"]["registered_at"].as_i64().unwrap()
        - view["patient"]["vitals"][0]["at"].as_i64().unwrap();
    assert!(measured_before >= 5 * MINUTE);
}

#[tokio::test]
async fn the_form_is_told_its_crew_a_masked_number_and_which_areas_to_tick() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    let ambulance = async || crew.client.call("crew/ambulance", json!({ "token": crew.token })).await;
    let ticked = |ambulance: Value| [0, 1].map(|area| ambulance["areas"][area]["ticked"] == true);

    let reply = ambulance().await;
    assert_eq!(reply.ok()["crew"]["name"], "あおば第1救急隊");
    assert_eq!(reply.ok()["masked_phone"], "090-****-**01");
    assert!(!reply.text().contains("09000000001"));
    assert_eq!(ticked(reply.ok()), [true, true]);

    t.sql("UPDATE regions SET own_area_by_default = 1").await;
    assert_eq!(ticked(ambulance().await.ok()), [true, false]);
}
