use super::support::*;
use crate::server::platform::token;
use domain::time::MINUTE;
use p256::ecdsa::signature::Verifier;
use p256::ecdsa::{Signature, VerifyingKey};

fn vitals() -> Value {
    json!({ "add_vitals": { "form": { "pulse": "90" } } })
}

#[tokio::test]
async fn one_devices_acknowledgement_quiets_the_rest_but_not_newer_news() {
    let t = TestApp::start().await;
    let (case, tablet, refusing) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    let mut ward = t.hospital(1).await.stream().await;
    assert_eq!(ward.snapshot["cases"][0]["alert"], "new_case");
    tablet.acknowledge(&case).await;
    while !ward.until("/case").await["alert"].is_null() {}

    let seen = refusing.step(&case, unable(None)).await.ok()["version"].clone();
    case.step(vitals()).await.ok();
    assert_eq!(
        tablet.step(&case, json!({ "acknowledge": { "version": seen } })).await.ok()["alert"],
        "vitals"
    );
    assert!(refusing.row(&case).await["alert"].is_null());
    case.step(json!({ "amend": { "form": { "declared": "cpa" } } })).await.ok();
    assert_eq!(tablet.row(&case).await["alert"], "worsened");
    // An answer may come from a screen that has not heard of it.
    assert_eq!(tablet.step(&case, able()).await.ok()["alert"], "worsened");
    tablet.acknowledge(&case).await;
    assert!(tablet.row(&case).await["alert"].is_null());
}

#[tokio::test]
async fn an_unseen_critical_case_is_repeated_by_sms_three_times_and_an_ordinary_one_never() {
    let t = TestApp::start().await;
    t.sql("UPDATE crew_phones SET retired_at = 1").await;
    t.crew().await.register(json!({ "complaint": "足をひねった", "phone": "+", "areas": "1" })).await;
    let critical = t.crew().await.register(json!({ "declared": "critical", "areas": "2" })).await;
    t.hospital(6).await.acknowledge(&critical).await;
    // A yes keeps the circle from widening.
    t.hospital(7).await.step(&critical, able()).await.ok();
    for _ in 0..5 {
        t.wait(MINUTE).await;
    }
    let repeats = t.messages("request").await.into_iter().filter(|(_, text)| text.contains("再通知"));
    assert_eq!(repeats.map(|(to, _)| to).collect::<Vec<_>>(), ["09000000108"; 3]);
}

pub fn subscription(endpoint: &str, key: &p256::SecretKey) -> Value {
    let keys =
        json!({ "p256dh": token::encode(key.public_key().to_sec1_bytes()), "auth": token::encode([7; 16]) });
    json!({ "subscription": json!({ "endpoint": endpoint, "keys": keys }).to_string() })
}

#[tokio::test]
async fn a_push_is_signed_encrypted_free_of_patient_content_and_obeys_the_hospitals_choice() {
    let mut service = Provider::start(&[Answer::With(201, ""), Answer::With(410, "")]).await;
    let t = TestApp::with(&["--push-origins", &service.url]).await;
    let (hospital, key) = (t.hospital(1).await, p256::SecretKey::from_slice(&[1; 32]).unwrap());
    hospital.call("push/subscribe", subscription(&format!("{}/device", service.url), &key)).await.ok();
    hospital.call("hospital/mute", json!({ "muted": ["new_case", "vitals"] })).await.ok();
    t.crew().await.register(minor_patient()).await.step(vitals()).await.ok();
    assert_eq!(t.count("messages WHERE channel = 'push'").await, 0);

    t.crew().await.register(patient_with("declared", "cpa")).await;
    let push = service.next().await;
    let payload = web_push_native::decrypt(push.bytes, &key, &[7; 16].into()).unwrap();
    let expected = json!({ "title": "【訓練】【緊急】新しい患者", "body": "PA-000002", "address": "/hospital/cases/PA-000002" });
    assert_eq!(serde_json::from_slice::<Value>(&payload).unwrap(), expected);
    assert_eq!(push.headers["urgency"], "high");

    let (signed, signature) =
        between(push.headers["authorization"].to_str().unwrap(), "t=", ",").rsplit_once('.').unwrap();
    let public = hospital.call("push/key", json!({})).await.ok();
    let verifier = VerifyingKey::from_sec1_bytes(&token::decode(public.as_str().unwrap()).unwrap()).unwrap();
    verifier
        .verify(signed.as_bytes(), &Signature::from_slice(&token::decode(signature).unwrap()).unwrap())
        .unwrap();

    t.crew().await.register(patient_with("declared", "cpa")).await;
    t.until("messages WHERE channel = 'push' AND state = 'failed'").await;
    assert_eq!(t.count("push_subscriptions").await, 0);
}

#[tokio::test]
async fn a_push_that_is_still_unsent_is_cancelled_when_another_hospital_confirms() {
    let service = Provider::start(&[Answer::With(503, "")]).await;
    let t = TestApp::with(&["--push-origins", &service.url]).await;
    let key = p256::SecretKey::from_slice(&[1; 32]).unwrap();
    t.hospital(1).await.call("push/subscribe", subscription(&service.url, &key)).await.ok();
    let case = t.case().await;
    t.until("messages WHERE channel = 'push' AND state = 'queued' AND attempts > 0").await;

    t.hospital(2).await.step(&case, "confirm").await.ok();
    t.until("messages WHERE channel = 'push' AND state = 'expired'").await;
}

#[tokio::test]
async fn only_a_known_push_service_is_accepted_and_signing_out_unsubscribes() {
    let (known, unknown) = (Provider::start(&[Answer::Never]).await, Provider::start(&[Answer::Never]).await);
    let t = TestApp::with(&["--push-origins", &known.url]).await;
    let (hospital, key) = (t.hospital(1).await, p256::SecretKey::from_slice(&[1; 32]).unwrap());
    hospital.call("push/subscribe", subscription(&unknown.url, &key)).await.refused(422, "対応していません");
    hospital.call("push/subscribe", subscription(&known.url, &key)).await.ok();
    hospital.submit("/logout", &[]).await;
    assert_eq!(t.count("push_subscriptions").await, 0);
}
