use super::support::*;
use domain::time::{DAY, HOUR};

#[tokio::test]
async fn a_session_lasts_while_it_is_used_but_not_for_ever() {
    let t = TestApp::start().await;
    let (used, idle) = (t.hospital(1).await, t.hospital(1).await);
    for _ in 0..15 {
        t.advance(11 * HOUR);
        used.desk().await;
    }
    idle.call("hospital/desk", json!({})).await.refused(401, "ログイン");
    t.advance(4 * HOUR);
    used.call("hospital/desk", json!({})).await.refused(401, "ログイン");
    assert_eq!(
        used.get("/hospital/confirmed").await.header("location"),
        "/login?next=%2Fhospital%2Fconfirmed"
    );
}

#[tokio::test]
async fn an_invitation_survives_being_opened_but_expires() {
    let t = TestApp::start().await;
    let visitor = t.anonymous();
    let link = visitor.get("/demo/invitation/2").await.header("location").to_owned();
    let path = &link[link.find("/invite/").unwrap()..];
    for _ in 0..2 {
        assert!(visitor.get(path).await.text().contains("あおば市民病院"));
    }
    t.advance(7 * DAY);
    visitor.get(path).await.refused(403, "期限が切れています");
}

#[tokio::test]
async fn a_passkey_challenge_is_good_for_one_try() {
    let t = TestApp::start().await;
    let visitor = t.anonymous();
    let ceremony = visitor.call("passkey/sign-in/start", json!({})).await.ok();
    let attempt = json!({ "ceremony": ceremony["id"], "credential": "{}" });
    visitor.call("passkey/sign-in/finish", attempt.clone()).await.refused(403, "このパスキーは使えません");
    visitor.call("passkey/sign-in/finish", attempt).await.refused(403, "時間切れ");
    assert_eq!(t.count("audit_entries WHERE action = 'account.sign_in_failed'").await, 1);
}

#[tokio::test]
async fn reached_by_ip_address_the_server_runs_with_passkeys_off() {
    let t = TestApp::with(&["--public-url", "http://127.0.0.1:3000"]).await;
    t.anonymous().call("passkey/sign-in/start", json!({})).await.refused(409, "IPアドレス");
}
