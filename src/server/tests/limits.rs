use super::support::*;
use crate::server::platform::token;
use reqwest::Method;

#[tokio::test]
async fn one_crews_flood_is_refused_and_costs_no_other_crew_or_case() {
    let t = TestApp::start().await;
    let (flooding, other) = (t.crew().await, t.nth_crew(1).await);
    let check = async |crew: &Crew| {
        crew.client.call("crew/check-phone", json!({ "token": crew.token, "phone": "09000000001" })).await
    };
    let mut allowed = 0;
    while check(&flooding).await.status == 200 && allowed < 1000 {
        allowed += 1;
    }
    assert!((60..1000).contains(&allowed));
    check(&other).await.ok();
    flooding.register_all(json!({ "form": patient_with("phone", "09000000002"), "queued_ms": 1 })).await;
}

#[tokio::test]
async fn registrations_and_uploads_are_limited_by_crew() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    // The allowance refills ten times a second, so it is drained again before each of a few tries.
    let mut refusals = [false; 2];
    for _ in 0..50 {
        while t.app.limits.registrations.check(&1).is_ok() {}
        refusals[0] |= crew.try_register(patient()).await.text().contains("1分間に600回");
        while t.app.limits.uploads.check(&1).is_ok() {}
        refusals[1] |= crew.upload(&token::new(), &token::new(), jpeg(8, 8)).await.status == 429;
    }
    assert_eq!(refusals, [true; 2]);
    t.nth_crew(1).await.try_register(patient()).await.ok();
}

#[tokio::test]
async fn a_forwarded_address_counts_only_from_a_trusted_proxy() {
    for (flags, expected) in
        [(&[][..], "127.0.0.1"), (&["--trusted-proxies=127.0.0.1,192.0.2.0/24"], "198.51.100.7")]
    {
        let t = TestApp::with(flags).await;
        let request = t.anonymous().request(Method::GET, "/demo/hospital/1");
        Reply::to(request.header("x-forwarded-for", "203.0.113.9, 198.51.100.7, 192.0.2.1")).await;
        assert_eq!(t.texts("SELECT address FROM audit_entries").await, [expected]);
    }
}
