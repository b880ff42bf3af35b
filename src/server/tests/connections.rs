//! The REST API and webhooks.

use super::support::*;
use base64::prelude::{BASE64_STANDARD, Engine};
use domain::time::DAY;
use hmac::{Hmac, KeyInit, Mac};
use reqwest::Method;

pub const DEPARTMENT: &str = "department:1:あおば市消防本部";

async fn connect(t: &TestApp, kind: &str, fields: &[(&str, &str)]) -> String {
    t.admin().await.submit(&format!("/admin/connections/{kind}"), fields).await.text_of("secret")
}

pub async fn token(t: &TestApp, scope: &str, owner: &str) -> String {
    connect(t, "tokens", &[("name", "連携"), ("scope", scope), ("owner", owner)]).await
}

pub async fn get(t: &TestApp, token: &str, path: &str) -> Reply {
    Reply::to(t.anonymous().request(Method::GET, &format!("/api/v1/{path}")).bearer_auth(token)).await
}

pub async fn send(t: &TestApp, token: &str, method: Method, path: &str, key: &str, body: Value) -> Reply {
    let request = t.anonymous().request(method, &format!("/api/v1/{path}"));
    Reply::to(request.bearer_auth(token).header("idempotency-key", key).json(&body)).await
}

#[tokio::test]
async fn a_system_registers_and_amends_by_the_screens_rules_and_a_retry_changes_nothing() {
    let t = TestApp::start().await;
    let token = token(&t, "cases", DEPARTMENT).await;
    assert_eq!(get(&t, &token, "crews").await.ok().as_array().unwrap().len(), 3);
    let create = async |key, crew: i64, form: Value| {
        send(&t, &token, Method::POST, "cases", key, json!({ "crew": crew, "form": form })).await
    };
    let (first, retry) = tokio::join!(create("a", 1, patient()), create("a", 1, patient()));
    assert_eq!((first.ok()["number"].clone(), t.count("cases").await), (retry.ok()["number"].clone(), 1));
    assert!(!first.text().contains(NAME));
    create("b", 4, patient()).await.refused(422, "この消防本部の救急隊");
    create("", 1, patient()).await.refused(400, "Idempotency-Key");
    create("b", 1, json!({ "pulse": 88 })).await.refused(400, "expected a string");
    assert!(create("b", 1, patient_with("pulse", "999")).await.text().contains("脈拍"));

    let path = format!("cases/{}", first.ok()["number"]);
    for (key, complaint) in [("1", "頭痛"), ("2", "腹痛"), ("1", "頭痛")] {
        send(&t, &token, Method::PATCH, &path, key, json!({ "form": { "complaint": complaint } })).await.ok();
    }
    assert_eq!(t.hospital(1).await.desk().await[0]["findings"]["complaint"], "腹痛");
    assert_ne!(create("a", 1, patient_with("name", "別人")).await.ok()["number"], first.ok()["number"]);
    let others = t.nth_crew(3).await.register(patient()).await;
    assert_eq!(get(&t, &token, &format!("cases/{}", others.number)).await.status, 404);
    get(&t, &token, "activity").await.refused(403, "activity");

    assert!(t.count("audit_entries WHERE actor = 'token:1' AND subject = 'POST /api/v1/cases'").await >= 2);
    t.admin().await.submit("/admin/connections/tokens/1/revoke", &[]).await;
    get(&t, &token, "crews").await.refused(401, "APIトークン");
}

#[tokio::test]
async fn each_reader_pages_through_its_own_cases_and_names_go_when_the_screens_lose_them() {
    let t = TestApp::start().await;
    let (first, second, _) = (t.case().await, t.case().await, t.case().await);
    t.nth_crew(3).await.register(patient()).await;
    t.hospital(1).await.step(&first, "confirm").await.ok();
    t.hospital(2).await.step(&second, "confirm").await.ok();
    let (department, hospital) =
        (token(&t, "activity", DEPARTMENT).await, token(&t, "confirmed", "hospital:1").await);
    let page = async |token: &str, path: &str| {
        let page = get(&t, token, path).await.ok();
        json!([
            page["records"].as_array().unwrap().iter().map(|record| &record["number"]).collect::<Vec<_>>(),
            page["next"]
        ])
    };
    assert_eq!(page(&department, "activity?limit=2").await, json!([[3, 2], 2]));
    assert_eq!(page(&department, "activity?limit=2&before=2").await, json!([[1], null]));
    get(&t, &department, "activity?limit=201").await.refused(422, "200");
    assert_eq!(page(&hospital, "confirmed").await, json!([[1], null]));
    assert_eq!(get(&t, &hospital, "confirmed/1").await.ok()["name"], NAME);
    for (token, path) in [
        (&hospital, "confirmed/2"),
        (&hospital, "confirmed/3/fhir"),
        (&hospital, "activity"),
        (&department, "confirmed/1"),
    ] {
        let refused = get(&t, token, path).await;
        assert!(refused.status >= 400 && !refused.text().contains(NAME), "{path}");
    }

    assert!(get(&t, &department, "activity").await.text().contains(NAME));
    t.advance(2 * DAY);
    let later = get(&t, &department, "activity").await.text();
    assert!(later.contains("胸が痛い") && !later.contains(NAME) && !later.contains("1950"));
    assert_eq!(page(&hospital, "confirmed").await, json!([[], null]));
    assert_ne!(get(&t, &hospital, "confirmed/1/fhir").await.status, 200);
}

#[tokio::test]
async fn webhooks_are_signed_carry_only_ids_and_reach_only_their_own_hospital() {
    let t = TestApp::start().await;
    let mut receiver = Provider::start(&[Answer::With(200, "")]).await;
    let secret = connect(
        &t,
        "webhooks",
        &[("destination", "カルテ"), ("cases", "hospital:1"), ("url", &receiver.url)],
    )
    .await;
    let key = BASE64_STANDARD.decode(secret.strip_prefix("whsec_").unwrap()).unwrap();
    let mut next = async || {
        let request = receiver.next().await;
        let header = |name| request.headers[name].to_str().unwrap().to_owned();
        let signed = format!("{}.{}.{}", header("webhook-id"), header("webhook-timestamp"), request.body);
        let mac =
            Hmac::<sha2::Sha256>::new_from_slice(&key).unwrap().chain_update(signed).finalize().into_bytes();
        assert_eq!(header("webhook-signature"), format!("v1,{}", BASE64_STANDARD.encode(mac)));
        assert!(request.body.is_ascii());
        let body: Value = serde_json::from_str(&request.body).unwrap();
        json!([body["type"], body["data"]["number"]])
    };

    t.hospital(2).await.step(&t.case().await, "confirm").await.ok();
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    hospital.step(&case, "confirm").await.ok();
    assert_eq!(next().await, json!(["case.confirmed", 2]));
    case.step(json!({ "amend": { "form": { "complaint": "頭痛" } } })).await.ok();
    assert_eq!(next().await, json!(["case.amended", 2]));
    hospital.step(&case, "withdraw").await.ok();
    assert_eq!(next().await, json!(["case.withdrawn", 2]));
    assert_eq!(t.count("messages WHERE channel = 'webhook'").await, 3);
}

#[tokio::test]
async fn a_webhook_does_not_follow_a_redirect() {
    let t = TestApp::start().await;
    let target = Provider::start(&[Answer::With(200, "")]).await;
    let (listener, to) = (tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap(), target.url.clone());
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(
        axum::serve(
            listener,
            axum::Router::new().fallback(async move || axum::response::Redirect::temporary(&to)),
        )
        .into_future(),
    );
    connect(&t, "webhooks", &[("destination", "指令台"), ("cases", "region:1"), ("url", &url)]).await;
    t.hospital(1).await.step(&t.case().await, "confirm").await.ok();
    t.until("messages WHERE channel = 'webhook' AND state = 'failed' AND cause LIKE '%307%'").await;
    assert!(!target.has_more());

    let fields = [("destination", "x"), ("cases", "region:1"), ("url", "http://example.test/hook")];
    assert_eq!(t.admin().await.submit("/admin/connections/webhooks", &fields).await.status, 422);
}
