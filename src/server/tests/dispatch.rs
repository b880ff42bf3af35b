//! The console, 119 calls, telephone advice and self-assessment.

use super::support::*;
use crate::server::care::calls;
use crate::server::care::directory::registers::{DISPATCHERS, REGIONS};
use crate::server::platform::token;
use domain::time::{DAY, MINUTE};
use reqwest::Method;

pub fn call_record() -> Value {
    let caller = json!({ "address": "架空町1-2-3", "age": 68, "sex": "female", "complaint": "倒れている" });
    json!({ "stage": "call", "edition": 0, "caller": caller, "answers": ["arrest_not_breathing"], "crew": 1 })
}

async fn record(dispatcher: &Client, record: Value) -> Reply {
    dispatcher.call("dispatch/call/record", json!({ "command": token::new(), "record": record })).await
}

#[tokio::test]
async fn the_console_is_live_nameless_regional_and_knows_when_a_case_is_hard_to_place() {
    let t = TestApp::start().await;
    let mut console =
        Stream::open(t.dispatcher().await.request(Method::GET, "/api/v1/dispatch/stream")).await;
    let case = t.crew().await.register(patient_with("complaint", &format!("{NAME} 胸痛"))).await;
    let row = console.until("/case").await;
    assert!(row["hard_from"].is_null() && !row.to_string().contains(NAME));

    for number in 1..=3 {
        t.hospital(number).await.step(&case, unable(None)).await.ok();
    }
    case.step(json!({ "call": { "hospital": 4 } })).await.ok();
    let waits =
        console.until("/case/hard_from").await.as_i64().unwrap() - row["registered_at"].as_i64().unwrap();
    assert_eq!((waits + MINUTE / 2) / MINUTE, 30);

    let region = t.add(&REGIONS, &[("name", "となり県")]).await;
    t.add(&DISPATCHERS, &[("name", "隣"), ("login", "next-door"), ("region_id", &region)]).await;
    let neighbour = t.user("next-door").await;
    assert_eq!(neighbour.call("dispatch/console", json!({})).await.ok()["cases"], json!([]));
    record(&neighbour, call_record()).await.refused(422, "この救急隊は見つかりません");
    case.step(json!({ "end": { "ending": "not_transported" } })).await.ok();
    assert_eq!(console.until("/gone").await, case.number);
}

#[tokio::test]
async fn a_call_reaches_only_a_paired_phone_and_its_address_only_the_holder() {
    let t = TestApp::start().await;
    let (dispatcher, crew) = (t.dispatcher().await, t.crew().await);
    // An earlier call that ended with no transport, which must not come back.
    record(&dispatcher, call_record()).await.ok();
    let sent = record(&dispatcher, call_record()).await.ok();
    let receipt = async || {
        dispatcher.call("dispatch/call/news", json!({ "sent": sent })).await.ok()["received_at"].take()
    };
    let fetch = async |crew: &Crew, secret: &Value| {
        crew.client.call("crew/assignment", json!({ "token": crew.token, "secret": secret })).await
    };
    fetch(&crew, &json!(token::new())).await.refused(403, "登録されていません");

    let page = dispatcher.submit("/devices/crews/1", &[]).await.text();
    let code = between(&page, "pairing-code", "<").rsplit('>').next().unwrap();
    let pair =
        async |crew: &Crew| crew.client.call("crew/pair", json!({ "token": crew.token, "code": code })).await;
    pair(&t.nth_crew(1).await).await.refused(422, "登録コード");
    let secret = pair(&crew).await.ok();
    pair(&crew).await.refused(422, "登録コード");

    assert!(receipt().await.is_null());
    let mut call = fetch(&crew, &secret).await.ok();
    assert!(receipt().await.is_number());
    assert_eq!((&call["level"], &call["form"]["estimated_age"]), (&json!("R1"), &json!("68")));
    call["form"]["areas"] = json!("1");
    let (case, hospital) = (crew.register(call["form"].clone()).await, t.hospital(1).await);
    assert!(
        fetch(&crew, &secret).await.ok().is_null() && !hospital.open(&case).await.text().contains("架空町")
    );
    hospital.step(&case, "confirm").await.ok();
    assert!(hospital.open(&case).await.text().contains("架空町"));

    dispatcher.submit("/devices/1/remove", &[]).await;
    fetch(&crew, &secret).await.refused(403, "登録されていません");
    t.advance(30 * DAY);
    calls::erase_expired(&t.app).await.unwrap();
    assert_eq!(t.count("calls").await, 0);
}

#[tokio::test]
async fn advice_needs_the_operators_level_and_a_red_one_passes_to_the_119_screen() {
    let t = TestApp::start().await;
    let dispatcher = t.dispatcher().await;
    let desk = async |stage| dispatcher.call("dispatch/call/desk", json!({ "stage": stage })).await.ok();
    let first = desk("advice").await["edition"]["protocol"]["groups"][0]["findings"][0].clone();
    let mut advice = json!({ "stage": "advice", "edition": 0, "caller": call_record()["caller"], "answers": [first["id"]] });
    record(&dispatcher, advice.clone()).await.refused(422, "緊急度を選んで");

    advice["chosen"] = json!("red");
    let mut call = call_record();
    call["referral"] = record(&dispatcher, advice).await.ok();
    assert!(
        desk("call").await["referrals"][0]["answers"][0]
            .as_str()
            .unwrap()
            .contains(first["label"].as_str().unwrap())
    );
    t.sql("UPDATE calls SET sealed_content = (SELECT sealed_proof FROM installation)").await;
    assert!(desk("call").await["referrals"][0]["answers"].to_string().contains("記録が壊れている"));
    record(&dispatcher, call).await.ok();
    assert_eq!(desk("call").await["referrals"], json!([]));
}

pub async fn draft_self_check(admin: &Client) {
    let findings = json!([
        { "id": "yes", "label": "はい", "level": "red" },
        { "id": "no", "label": "いいえ", "level": "green", "hand_over": true },
    ]);
    let question = json!({ "id": "q", "title": "試験の質問", "origin": "試験", "findings": findings });
    let file = json!({ "stage": "self", "version": "1", "title": "試験", "groups": [question] });
    admin.submit_file("/admin/rules", &[("region", "1")], file.to_string().as_bytes()).await;
}

#[tokio::test]
async fn self_assessment_is_off_until_approved_and_stores_nothing() {
    let t = TestApp::start().await;
    let (admin, visitor) = (t.admin().await, t.anonymous());
    draft_self_check(&admin).await;
    for action in ["apply", "approve"] {
        visitor.get("/check/1").await.refused(404, "119番");
        admin.submit(&format!("/admin/rules/1/{action}"), &[("by", "協議会")]).await;
    }
    let entries = t.count("audit_entries").await;
    assert!(visitor.get("/check/1").await.text().contains("試験の質問"));
    assert!(visitor.submit("/check/1", &[("answers", "yes")]).await.text().contains("tel:119"));
    assert!(visitor.submit("/check/1", &[("answers", "no")]).await.text().contains("判定できません"));
    assert_eq!((t.count("audit_entries").await, t.count("calls").await), (entries, 0));
}
