//! What push services, authenticators, mail relays, carriers, browsers and FHIR readers ask of us.

use super::alerts::subscription;
use super::incidents::opening;
use super::support::*;
use crate::server::platform::token;
use domain::time::{HOUR, MINUTE, SECOND};

#[tokio::test]
async fn a_push_token_is_reused_for_hours_and_renewed_long_before_it_expires() {
    let mut service = Provider::start(&[Answer::With(201, "")]).await;
    let t = TestApp::with(&["--push-origins", &service.url]).await;
    t.advance(6 * HOUR - t.app.now().0 % (6 * HOUR) + MINUTE);
    let key = p256::SecretKey::from_slice(&[1; 32]).unwrap();
    t.hospital(1).await.call("push/subscribe", subscription(&service.url, &key)).await.ok();

    let mut tokens = Vec::new();
    for wait in [0, 5 * HOUR, HOUR] {
        t.advance(wait);
        let case = t.case().await;
        let header = service.next().await.headers["authorization"].to_str().unwrap().to_owned();
        let claims: Value =
            serde_json::from_slice(&token::decode(between(&header, ".", ".")).unwrap()).unwrap();
        let left = claims["exp"].as_i64().unwrap() * SECOND - t.app.now().0;
        assert!((6 * HOUR..=12 * HOUR).contains(&left), "{left}");
        tokens.push(header);
        // So that neither a retry nor a timer sends the next push.
        t.until(&format!("messages WHERE channel = 'push' AND state = 'sent' AND case_id = {}", case.number))
            .await;
        t.sql("UPDATE cases SET due_at = NULL").await;
    }
    assert_eq!(tokens[0], tokens[1]);
    assert_ne!(tokens[1], tokens[2]);
}

#[tokio::test]
async fn a_passkey_that_is_synced_after_enrolment_signs_in_and_is_stored_so() {
    let t = TestApp::start().await;
    let (visitor, mut passkey) = (t.anonymous(), Passkey::new(&t));
    let link = visitor.get("/demo/invitation/2").await.header("location").to_owned();
    let invitation = link.rsplit('/').next().unwrap();
    let mut enrolment = passkey.enrolment(&visitor, invitation).await;
    enrolment["token"] = json!(invitation);
    visitor.call("passkey/enrol/finish", enrolment).await.ok();
    let eligible = r#"passkeys WHERE credential LIKE '%"backup_eligible":true%'"#;
    visitor.call("passkey/sign-in/finish", passkey.sign_in(&visitor).await).await.ok();
    assert_eq!(t.count(eligible).await, 0);

    passkey.is_synced = true;
    let mut stale = passkey.sign_in(&visitor).await;
    stale["ceremony"] = passkey.sign_in(&visitor).await["ceremony"].clone();
    visitor.call("passkey/sign-in/finish", stale).await.refused(403, "このパスキーは使えません");
    assert_eq!(t.count(eligible).await, 0);

    for _ in 0..2 {
        let reply = visitor.call("passkey/sign-in/finish", passkey.sign_in(&visitor).await).await;
        visitor.keeping(&reply).desk().await;
        assert_eq!(t.count(eligible).await, 1);
    }
}

#[tokio::test]
async fn mail_names_the_public_host_or_else_the_senders_domain() {
    for (public_url, path, greeting, host) in [
        ("https://hanso.example.test", "", "hanso.example.test", "hanso.example.test"),
        ("https://hanso.example.test", "/out.example.test", "out.example.test", "hanso.example.test"),
        ("http://127.0.0.1:3000", "", "example.test", "example.test"),
    ] {
        let mut smtp = Smtp::start(&[250]).await;
        let url = format!("{}{path}", smtp.url);
        let flags = ["--smtp-url", &url, "--mail-from=hanso@example.test", "--public-url", public_url];
        let t = TestApp::with(&flags).await;
        let sent = t.admin().await.submit("/admin/messages", &[("to", "ward@example.test")]).await;
        assert_eq!(sent.status, 303);
        let mail = smtp.next().await;
        assert_eq!(between(&mail, "EHLO ", "\n"), greeting);
        assert_eq!(between(between(&mail, "Message-ID:", ">"), "@", ">"), host);
    }
}

#[tokio::test]
async fn an_incidents_sms_holds_no_phone_number_but_its_screen_does() {
    let t = TestApp::start().await;
    let mut opening = opening();
    opening["situation"]["place"] = json!("駅前 指揮所090-0000-0009");
    let request = json!({ "command": token::new(), "opening": opening });
    t.dispatcher().await.call("dispatch/incident/open", request).await.ok();

    let sent = t.messages("incident").await;
    assert_eq!(sent.len(), 3);
    for (_, text) in sent {
        assert!(
            text.contains("駅前 指揮所＊＊") && text.contains("約25人") && !text.contains("0009"),
            "{text}"
        );
    }
    assert!(t.hospital(1).await.stream().await.snapshot["incidents"].to_string().contains("090-0000-0009"));
}

#[tokio::test]
async fn each_crew_installs_an_app_of_its_own() {
    let t = TestApp::start().await;
    for (nth, id) in [(0, "/c/crew-1"), (1, "/c/crew-2")] {
        let Crew { client, token } = t.nth_crew(nth).await;
        let manifest = client.get(&format!("/c/{token}/manifest.webmanifest")).await.ok();
        assert_eq!(manifest["id"], id);
        assert_eq!(manifest["start_url"], format!("/c/{token}"));
    }
    assert_eq!(t.anonymous().get("/manifest.webmanifest").await.ok()["id"], "/");

    // Without this, a browser asks for the manifest without its client certificate.
    let page = t.hospital(1).await.get("/hospital").await.text();
    let link = page.split('<').find(|tag| tag.contains(r#"rel="manifest""#)).unwrap();
    assert!(link.contains(r#"crossorigin="use-credentials""#), "{link}");
}

#[tokio::test]
async fn fhir_has_both_parts_of_a_pressure_and_both_scales_of_consciousness() {
    let t = TestApp::start().await;
    let form = json!({ "areas": "1", "systolic": "72", "jcs": "10", "gcs": "346" });
    let (case, hospital) = (t.crew().await.register(form).await, t.hospital(1).await);
    hospital.step(&case, "confirm").await.ok();
    let bundle = hospital.get(&format!("/hospital/cases/{}/fhir", case.number)).await.ok();
    let named = |text: &str| {
        let mut resources = bundle["entry"].as_array().unwrap().iter().map(|entry| &entry["resource"]);
        resources.find(|resource| resource["code"]["text"] == text).unwrap().clone()
    };

    let parts = named("血圧")["component"].clone();
    assert_eq!(parts[0]["valueQuantity"]["value"], 72);
    assert!(parts[0].get("dataAbsentReason").is_none() && parts[1].get("valueQuantity").is_none());
    assert_eq!(parts[1]["code"]["coding"][0]["code"], "8462-4");
    assert_eq!(
        parts[1]["dataAbsentReason"]["coding"],
        json!([{ "system": "http://terminology.hl7.org/CodeSystem/data-absent-reason", "code": "unknown" }])
    );
    assert_eq!(named("JCS")["valueInteger"], 10);
    assert_eq!(named("GCS")["valueQuantity"]["value"], 13);
}
