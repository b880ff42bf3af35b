//! The real senders, against stand-ins on loopback.

use super::support::Answer::{Never, With};
use super::support::*;
use crate::server::records::Kind;
use base64::prelude::{BASE64_STANDARD, Engine};
use domain::time::{MINUTE, SECOND};
use hmac::{Hmac, KeyInit, Mac};

const PUBLIC_URL: &str = "https://hanso.example.test";

fn twilio(url: &str) -> Vec<&str> {
    vec![
        "--twilio-url",
        url,
        "--twilio-sid=AC1",
        "--twilio-token=secret",
        "--twilio-from=Hanso",
        "--public-url",
        PUBLIC_URL,
    ]
}

async fn send_test(t: &TestApp, to: &str) {
    assert_eq!(t.admin().await.submit("/admin/messages", &[("to", to)]).await.status, 303);
}

#[tokio::test]
async fn twilio_gets_the_request_that_it_documents() {
    let mut provider = Provider::start(&[With(201, r#"{"sid":"SM1"}"#)]).await;
    let t = TestApp::with(&twilio(&provider.url)).await;
    send_test(&t, "090-0000-0009").await;

    let request = provider.next().await;
    let form = request.form();
    assert_eq!(request.path, "/2010-04-01/Accounts/AC1/Messages.json");
    assert_eq!(request.headers["authorization"], "Basic QUMxOnNlY3JldA==");
    assert_eq!((&*form["To"], &*form["From"]), ("+819000000009", "Hanso"));
    assert_eq!(form["StatusCallback"], format!("{PUBLIC_URL}/api/v1/twilio/status/1"));
    assert!(
        form["Body"].contains("テスト送信")
            && (1..=600).contains(&form["ValidityPeriod"].parse::<i32>().unwrap())
    );
    t.until("messages WHERE state = 'sent'").await;
}

#[tokio::test]
async fn both_sms_senders_retry_429_500_and_one_timeout() {
    for is_twilio in [true, false] {
        let provider = Provider::start(&[With(429, ""), With(500, ""), Never, With(201, "")]).await;
        let flags = if is_twilio { twilio(&provider.url) } else { vec!["--sms-url", &provider.url] };
        let t = TestApp::with(&[&flags[..], &["--send-timeout-seconds=2"]].concat()).await;
        send_test(&t, "09000000009").await;
        for cause in ["HTTP 429", "HTTP 500", "応答がありません"] {
            t.until(&format!("messages WHERE state = 'queued' AND cause LIKE '%{cause}%'")).await;
            t.advance(4 * SECOND);
        }
        t.until("messages WHERE state = 'sent' AND attempts = 4 AND cause = ''").await;
    }
}

#[tokio::test]
async fn a_refusal_is_final_and_shows_its_cause_but_not_the_providers_words() {
    let provider = Provider::start(&[With(400, r#"{"code":21211,"message":"quoted text"}"#)]).await;
    let t = TestApp::with(&twilio(&provider.url)).await;
    send_test(&t, "09000000009").await;
    t.until("messages WHERE state = 'failed' AND due_at IS NULL").await;
    let admin = t.admin().await;
    let page = admin.get("/admin/messages").await.text();
    assert!(page.contains("Twilio 21211") && !page.contains("quoted text"));
    assert!(admin.get("/admin").await.text().contains("送れなかったメッセージが1件"));
}

#[tokio::test]
async fn a_second_timeout_is_reported_as_unknown() {
    let provider = Provider::start(&[Never]).await;
    let t = TestApp::with(&["--sms-url", &provider.url, "--send-timeout-seconds=1"]).await;
    send_test(&t, "09000000009").await;
    t.until("messages WHERE state = 'unknown' AND attempts = 2 AND due_at IS NULL").await;
}

pub fn twilio_signature(key: &str, signed: &str) -> String {
    let mac = Hmac::<sha1::Sha1>::new_from_slice(key.as_bytes()).unwrap().chain_update(signed);
    BASE64_STANDARD.encode(mac.finalize().into_bytes())
}

#[tokio::test]
async fn callbacks_are_signed_and_only_move_a_message_forward() {
    let mut provider = Provider::start(&[Never]).await;
    let t = TestApp::with(&twilio(&provider.url)).await;
    send_test(&t, "09000000009").await;
    let address = provider.next().await.form()["StatusCallback"].clone();
    let call_back = async |status: &str, key: &str| {
        let signed = format!("{address}ErrorCode30003MessageStatus{status}");
        let request = t.anonymous().request(reqwest::Method::POST, address.trim_start_matches(PUBLIC_URL));
        let request = request.header("x-twilio-signature", twilio_signature(key, &signed));
        let reply = Reply::to(request.form(&[("MessageStatus", status), ("ErrorCode", "30003")])).await;
        format!("{} {}", reply.status, t.texts("SELECT state FROM messages").await[0])
    };
    assert_eq!(call_back("delivered", "wrong").await, "403 sending");
    for (status, after) in [
        ("sent", "sent"),
        ("undelivered", "failed"),
        ("queued", "failed"),
        ("delivered", "delivered"),
        ("sent", "delivered"),
        ("failed", "delivered"),
    ] {
        assert_eq!(call_back(status, "secret").await, format!("204 {after}"));
    }
}

#[tokio::test]
async fn the_gateway_fills_its_template_and_keeps_text_as_text() {
    let complaint = r#""},{to}&to=1"#;
    for template in
        [r#"{"sms":[{"number":"{to_e164}","body":"{text}"}]}"#, "key=k&number={to_e164}&body={text}"]
    {
        let mut provider = Provider::start(&[With(200, "result=OK"), With(200, "result=NG")]).await;
        let flags = [
            "--sms-url",
            &provider.url,
            "--sms-body",
            template,
            "--sms-headers=X-Key: abc",
            "--sms-success==OK",
        ];
        let t = TestApp::with(&flags).await;
        t.sql("DELETE FROM hospital_phones").await;
        t.crew().await.register(patient_with("complaint", complaint)).await;

        let request = provider.next().await;
        let sent = serde_json::from_str::<Value>(&request.body)
            .map_or_else(|_| json!(request.form()), |body| body["sms"][0].clone());
        assert_eq!(sent["number"], "+819000000001");
        assert!(sent["body"].as_str().unwrap().contains(complaint) && sent.get("to").is_none());
        assert_eq!(request.headers["x-key"], "abc");
        t.until("messages WHERE state = 'sent'").await;
        send_test(&t, "09000000009").await;
        t.until("messages WHERE state = 'failed' AND purpose = 'test'").await;
    }
}

#[tokio::test]
async fn mail_retries_a_passing_refusal_and_a_timeout_but_not_a_final_refusal() {
    let mut smtp = Smtp::start(&[451, 0, 250, 550]).await;
    let t = TestApp::with(&[
        "--smtp-url",
        &smtp.url,
        "--mail-from=hanso@example.test",
        "--send-timeout-seconds=2",
    ])
    .await;
    send_test(&t, "ward@example.test").await;
    for cause in ["SMTP 451", "応答がありません"] {
        t.until(&format!("messages WHERE cause LIKE '%{cause}%'")).await;
        t.advance(2 * SECOND);
    }
    assert!(smtp.next().await.contains("To: ward@example.test"));
    send_test(&t, "gone@example.test").await;
    t.until("messages WHERE state = 'failed' AND cause LIKE '%SMTP 550%'").await;
}

#[tokio::test]
async fn a_message_expires_when_it_is_late_or_overtaken() {
    let provider = Provider::start(&[With(503, "")]).await;
    let t = TestApp::with(&["--sms-url", &provider.url]).await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    hospital.step(&case, "confirm").await.ok();
    hospital.step(&case, "withdraw").await.ok();
    t.until("messages WHERE purpose = 'confirmed' AND state = 'expired'").await;
    assert_eq!(t.count("messages WHERE purpose = 'withdrawn' AND due_at IS NOT NULL").await, 1);
    t.advance(10 * MINUTE);
    t.until("messages WHERE purpose = 'withdrawn' AND state = 'expired' AND cause LIKE '%503%'").await;
}

#[tokio::test]
async fn a_hung_provider_holds_up_no_registration_and_another_server_takes_over() {
    let mut hung = Provider::start(&[Never]).await;
    let first = TestApp::with(&["--sms-url", &hung.url, "--send-timeout-seconds=60"]).await;
    first.sql("DELETE FROM hospital_phones").await;
    first.case().await;
    hung.next().await;
    assert_eq!(first.crew().await.register(patient_with("phone", "+")).await.number, 2);
    assert_eq!(first.texts("SELECT state FROM messages").await, ["sending"]);

    // To the second server, the first is as good as dead.
    let mut working = Provider::start(&[With(200, "")]).await;
    let second = TestApp::on(first.storage.clone(), Kind::Demo, &["--sms-url", &working.url]).await;
    second.advance(66 * SECOND);
    assert!(working.next().await.body.contains("PA-000001"));
    second.until("messages WHERE state = 'sent'").await;
    assert!(!working.has_more());
}
