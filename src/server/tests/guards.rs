use super::support::*;
use crate::server::ops::installation;
use crate::server::records::Kind;
use reqwest::Method;

#[tokio::test]
async fn another_sites_page_cannot_make_changes() {
    let t = TestApp::start().await;
    let hospital = t.hospital(1).await;
    for (header, value) in [
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
        ("origin", "https://example.test"),
        ("origin", "null"),
    ] {
        for path in ["/api/v1/hospital/step", "/logout"] {
            Reply::to(hospital.request(Method::POST, path).header(header, value))
                .await
                .refused(403, "他のサイト");
        }
    }
    let own = hospital.request(Method::POST, "/api/v1/hospital/desk").header("origin", &t.origin);
    Reply::to(own.json(&json!({}))).await.ok();
}

#[tokio::test]
async fn pages_and_data_carry_security_headers_and_are_never_cached() {
    let t = TestApp::with(&["--public-url", "https://hanso.example.test"]).await;
    let cookie = t.anonymous().get("/demo/hospital/1").await.header("set-cookie").to_owned();
    assert!(
        ["__Host-", "HttpOnly", "Secure", "SameSite=Lax"].iter().all(|part| cookie.contains(part)),
        "{cookie}"
    );

    let hospital = t.hospital(1).await;
    for path in ["/", "/hospital", "/account", "/missing", "/api/v1/hospital/stream"] {
        let reply = hospital.get(path).await;
        assert_eq!(reply.header("cache-control"), "no-store", "{path}");
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
        assert!(reply.header("strict-transport-security").starts_with("max-age"));
        let policy = reply.header("content-security-policy");
        assert!(policy.contains("frame-ancestors 'self'") && !policy.contains("unsafe-inline"), "{policy}");
    }
}

#[tokio::test]
async fn a_bad_request_is_refused_without_being_quoted() {
    let t = TestApp::start().await;
    let reply = t.anonymous().call("crew/register", json!({ "token": "", "registration": NAME })).await;
    reply.refused(400, "読み取れませんでした");
    assert!(!reply.text().contains(NAME));
    assert!(t.promise_body("/api/v1/crew/register", 300_000).await.contains("256 KB"));
}

#[tokio::test]
async fn markup_in_a_complaint_stays_text() {
    let t = TestApp::start().await;
    t.crew().await.register(patient_with("complaint", "</script><img src=x>")).await;
    let page = t.hospital(1).await.get("/hospital").await.text();
    assert!(page.contains("&lt;img src=x&gt;") && !page.contains("<img src=x>"));
}

async fn refusal(storage: &Storage, kind: Kind) -> String {
    installation::open_or_create(storage.settings(&[]), kind).await.err().unwrap().to_string()
}

#[tokio::test]
async fn demo_and_real_data_never_mix() {
    assert!(refusal(&TestApp::start().await.storage, Kind::Real).await.contains("demo data"));
    let real = TestApp::on(Storage::new().await, Kind::Real, &[]).await;
    assert!(refusal(&real.storage, Kind::Demo).await.contains("real data"));
    for path in ["/demo/crew", "/demo/hospital/1", "/demo/invitation/1"] {
        assert_eq!(real.anonymous().get(path).await.status, 404);
    }
    assert!(!real.anonymous().get("/login").await.text().contains("訓練"));
}

#[tokio::test]
async fn a_wrong_key_or_a_newer_database_stops_the_start() {
    let (t, other) = (TestApp::start().await, TestApp::start().await);
    std::fs::copy(&t.app.settings.key_file, &other.app.settings.key_file).unwrap();
    assert!(refusal(&other.storage, Kind::Demo).await.contains("not this database's key"));

    t.sql("UPDATE _sqlx_migrations SET version = 9999 WHERE version = 1").await;
    assert!(refusal(&t.storage, Kind::Demo).await.contains("newer release"));
}
