//! 医師に確認中, instructions, replies, the doctor's phone, and a hospital's own two pages.

use super::alerts::subscription;
use super::support::*;
use crate::server::care::directory::registers::HOSPITAL_USERS;
use crate::server::ops::demo;
use crate::server::platform::token;
use domain::time::{Date, HOUR, MINUTE};

const SETTINGS: &str = "/hospital/settings";

/// With the demo's standard, at 10:00 on a Monday that is no holiday.
async fn start(flags: &[&str]) -> TestApp {
    let t = TestApp::with(flags).await;
    t.advance(Date::new(2027, 1, 18).unwrap().midnight() + 10 * HOUR - t.app.now());
    demo::seed::standard(&t.app).await.unwrap();
    t
}

async fn on_board(case: &Registered, hospital: i64) -> Value {
    let view = case.view().await;
    view["board"]["recipients"]
        .as_array()
        .unwrap()
        .iter()
        .find(|to| to["hospital"]["id"] == hospital)
        .unwrap()
        .clone()
}

async fn subscribe(user: &Client, service: &Provider, device: &str) {
    let key = p256::SecretKey::from_slice(&[1; 32]).unwrap();
    user.call("push/subscribe", subscription(&format!("{}/{device}", service.url), &key)).await.ok();
}

/// The payload of each push to this device.
async fn pushes(t: &TestApp, device: &str) -> Vec<String> {
    let all = t.messages("alert").await.into_iter();
    all.filter(|(to, _)| to.contains(&format!("/{device}\""))).map(|(_, payload)| payload).collect()
}

/// A second user of hospital 1, and their id.
async fn doctor(t: &TestApp) -> (Client, i64) {
    let id =
        t.add(&HOSPITAL_USERS, &[("name", "脳外科当直"), ("login", "stroke"), ("hospital_id", "1")]).await;
    (t.user("stroke").await, id.parse().unwrap())
}

#[tokio::test]
async fn crew_and_dispatcher_see_who_is_asking_a_doctor_and_the_ward_is_reminded() {
    let service = Provider::start(&[Answer::Never]).await;
    let t = TestApp::with(&["--push-origins", &service.url]).await;
    let (case, ward) = (t.case().await, t.hospital(1).await);
    subscribe(&ward, &service, "ward").await;
    t.wait(2 * MINUTE).await;
    let row = ward.step(&case, "consult").await.ok();
    assert!(row["is_seen"] == true && row["answer"].is_null() && row["standing"].is_null());
    let since = row["consulting_since"].as_i64().unwrap();
    assert_eq!(on_board(&case, 1).await["consulting_since"], since);
    assert_eq!(case.view().await["board"]["widens_at"], since + 3 * MINUTE);
    let console = t.dispatcher().await.call("dispatch/console", json!({})).await.ok();
    assert_eq!(console["cases"][0]["consulting"], json!([["みどり県立中央病院", since]]));

    let before_the_hold = pushes(&t, "ward").await.len();
    t.wait(3 * MINUTE).await;
    let row = ward.row(&case).await;
    assert!(row["is_consult_overdue"] == true && row["alert"] == "new_case");
    let since_then = pushes(&t, "ward").await.split_off(before_the_hold);
    assert!(matches!(&since_then[..], [only] if only.contains("医師に確認中のまま")), "{since_then:?}");
    let row = ward.step(&case, able()).await.ok();
    assert!(row["consulting_since"].is_null() && row["is_consult_overdue"] == false);
}

#[tokio::test]
async fn an_instruction_reaches_the_crew_and_its_link_without_the_name_and_no_other_hospital() {
    let t = TestApp::start().await;
    let (case, ward) = (t.case().await, t.hospital(1).await);
    let instruct = json!({ "instruct": { "text": format!("{NAME}さんは北口へ") } });
    ward.step(&case, instruct.clone()).await.refused(409, "受入可");
    ward.step(&case, able()).await.ok();
    ward.step(&case, instruct).await.ok();
    assert_eq!(on_board(&case, 1).await["instruction"], "（氏名）さんは北口へ");
    let sms = t.messages("registered").await.remove(0).1;
    let page = t.anonymous().get(&format!("/b/{}", between(&sms, "/b/", "\n"))).await.text();
    assert!(page.contains("北口へ") && !page.contains(NAME));
    assert!(!t.hospital(2).await.open(&case).await.ok().to_string().contains("北口"));
    assert_eq!(ward.step(&case, unable(None)).await.ok()["instruction"], "");
}

#[tokio::test]
async fn a_crew_widens_the_circle_and_a_retry_widens_no_further() {
    let t = TestApp::start().await;
    let case = t.case().await;
    let request = json!({ "secret": case.secret, "command": token::new(), "step": "widen" });
    for _ in 0..2 {
        let board = case.client.call("crew/step", request.clone()).await.ok()["board"].clone();
        let hospitals = board["recipients"].as_array().unwrap();
        assert!(hospitals.len() == 5 && hospitals.iter().all(|to| to["alerted_at"].is_i64()));
        assert_eq!(board["can_widen"], true);
        t.advance(MINUTE);
    }
    let board = case.step("widen").await.ok()["board"].clone();
    assert!(board["can_widen"] == false && board["widens_at"].is_null());
}

#[tokio::test]
async fn every_hospital_sees_a_stock_reply_masked_and_its_flag() {
    let t = TestApp::start().await;
    let (case, asker) = (t.case().await, t.hospital(1).await);
    asker.step(&case, json!({ "ask": { "text": "抗凝固薬の内服はありますか" } })).await.ok();
    case.step(json!({ "reply": { "question": 0, "text": format!("はい、{NAME}さんの手帳で確認") } }))
        .await
        .ok();
    let detail = &t.hospital(2).await.open(&case).await.ok()["candidate"]["detail"];
    assert_eq!(detail["questions"][0]["reply"], "はい、（氏名）さんの手帳で確認");
    assert_eq!(detail["row"]["flags"], json!(["抗凝固薬"]));
}

#[tokio::test]
async fn a_nurse_puts_the_case_on_one_doctors_phone() {
    let service = Provider::start(&[Answer::Never]).await;
    let t = TestApp::with(&["--push-origins", &service.url]).await;
    let (case, ward) = (t.case().await, t.hospital(1).await);
    subscribe(&ward, &service, "ward").await;
    let list = async || ward.call("hospital/doctors", json!({ "number": case.number })).await.ok();
    let nobody = list().await;
    assert_eq!(nobody["users"], json!([]));
    assert!(nobody["link"].as_str().unwrap().ends_with("/hospital/cases/PA-000001"));
    let signed_out = t.anonymous().get("/hospital/cases/PA-000001").await;
    assert_eq!(signed_out.header("location"), "/login?next=%2Fhospital%2Fcases%2FPA-000001");

    let (phone, id) = doctor(&t).await;
    subscribe(&phone, &service, "doctor").await;
    assert_eq!(
        list().await["users"],
        json!([{ "id": id, "name": "脳外科当直", "has_push": true, "is_routed": false }])
    );
    let ask = json!({ "ask_doctor": { "user": id } });
    t.hospital(2).await.step(&case, ask.clone()).await.refused(422, "自院の利用者");
    assert!(ward.step(&case, ask).await.ok()["consulting_since"].is_i64());
    assert_eq!(
        serde_json::from_str::<Value>(&pushes(&t, "doctor").await.concat()).unwrap(),
        json!({ "title": "【訓練】【緊急】患者の確認を依頼されました", "body": "PA-000001", "address": "/hospital/cases/PA-000001" })
    );
    assert!(pushes(&t, "ward").await.is_empty());
}

#[tokio::test]
async fn a_route_gets_its_category_even_late_and_never_leaves_nobody() {
    let service = Provider::start(&[Answer::Never]).await;
    let t = start(&["--push-origins", &service.url]).await;
    t.sql("UPDATE regions SET alert_everyone = 1").await;
    let (ward, (phone, id)) = (t.hospital(1).await, doctor(&t).await);
    subscribe(&phone, &service, "doctor").await;
    let id = id.to_string();
    let route = [("change", "add_route"), ("user", id.as_str()), ("category", "脳卒中")];
    t.hospital(2).await.submit(SETTINGS, &route).await.refused(422, "自院の利用者");
    assert_eq!(ward.submit(SETTINGS, &route).await.status, 303);
    let counts = async || (pushes(&t, "ward").await.len(), pushes(&t, "doctor").await.len());

    t.case().await;
    assert_eq!(counts().await, (0, 1));
    subscribe(&ward, &service, "ward").await;
    let later = t.case().await;
    assert_eq!(counts().await, (1, 1));
    t.crew().await.register(patient_with("category", "脳卒中")).await;
    assert_eq!(counts().await, (2, 2));
    later.step(json!({ "amend": { "form": { "category": "脳卒中" } } })).await.ok();
    assert_eq!(counts().await, (2, 3));
}

#[tokio::test]
async fn what_a_hospital_says_of_tonight_counts_at_once_and_expires() {
    let t = start(&[]).await;
    let (case, ward) =
        (t.crew().await.register(patient_with("category", "脳卒中")).await, t.hospital(5).await);
    assert!(ward.get(SETTINGS).await.text().contains("第1順位"));
    let mut said = [("change", "tonight"), ("doctor:脳卒中", "no"), ("until", "夜")];
    ward.submit(SETTINGS, &said).await.refused(422, "時刻で入力");
    said[2].1 = "10:20";
    assert_eq!(ward.submit(SETTINGS, &said).await.status, 303);
    let last = case.view().await["board"]["recipients"][4].clone();
    assert_eq!(last["hospital"]["id"], 5);
    assert!(last["why"].as_str().unwrap().starts_with("病院の申告 10:20まで：脳卒中の担当医不在"));
    t.advance(20 * MINUTE);
    assert_eq!(case.view().await["board"]["recipients"][0]["hospital"]["id"], 5);
}

#[tokio::test]
async fn the_request_log_keeps_refusals_and_silence_by_day_and_is_audited() {
    let t = start(&[]).await;
    let (case, ward) = (t.case().await, t.hospital(1).await);
    ward.step(&case, unable(Some("no_bed"))).await.ok();
    t.hospital(2).await.step(&case, "confirm").await.ok();
    t.case().await;
    let page = ward.get("/hospital/log").await.text();
    for shown in ["PA-000001", "76歳 男性", "ベッド満床", "救急外来", "受入不可 1件　未回答 1件"]
    {
        assert!(page.contains(shown), "{shown}");
    }
    assert!(!page.contains(NAME) && !page.contains("胸が痛い"));
    assert!(!ward.get("/hospital/log?date=2027-01-17").await.text().contains("PA-000001"));
    assert!(!t.hospital(6).await.get("/hospital/log").await.text().contains("PA-000001"));
    assert_eq!(t.count("audit_entries WHERE action = 'case.request_log'").await, 3);
}
