use super::support::*;
use domain::time::MINUTE;

async fn sign_in(t: &TestApp, login: &str, password: &str, code: &str) -> Reply {
    t.anonymous()
        .submit(
            "/login/password",
            &[("login", login), ("password", password), ("code", code), ("next", "//example.test")],
        )
        .await
}

#[tokio::test]
async fn signing_in_takes_the_password_and_a_code_that_works_once() {
    let t = TestApp::start().await;
    let user = Enrolled::new(&t).await;
    let code = user.next_code(&t);
    sign_in(&t, "hospital1", PASSWORD, "").await.refused(403, "いずれかが違います");
    sign_in(&t, "hospital1", "not the right phrase", &code).await.refused(403, "いずれかが違います");

    let (first, second) =
        tokio::join!(sign_in(&t, "Ｈospital1 ", PASSWORD, &code), sign_in(&t, "hospital1", PASSWORD, &code));
    let (won, lost) = if first.status == 303 { (first, second) } else { (second, first) };
    assert_eq!((won.header("location"), lost.status), ("/hospital", 403));
    t.anonymous().keeping(&won).desk().await;
    assert_eq!(
        t.count("audit_entries WHERE action = 'account.sign_in_failed' AND actor = 'user:1'").await,
        3
    );
}

#[tokio::test]
async fn a_recovery_code_stands_in_for_the_authenticator_once() {
    let t = TestApp::start().await;
    let user = Enrolled::new(&t).await;
    assert_eq!(user.recovery_codes.len(), 10);
    let typed = user.recovery_codes[0].to_lowercase().replace('-', " ");
    assert_eq!(sign_in(&t, "hospital1", PASSWORD, &typed).await.status, 303);
    assert_eq!(sign_in(&t, "hospital1", PASSWORD, &typed).await.status, 403);
    assert_eq!(user.client.submit("/account/recovery-codes", &[]).await.status, 200);
    assert_eq!(sign_in(&t, "hospital1", PASSWORD, &user.recovery_codes[1]).await.status, 403);
}

#[tokio::test]
async fn a_lockout_is_temporary_spares_passkeys_and_looks_the_same_for_anyone() {
    let t = TestApp::start().await;
    let user = Enrolled::new(&t).await;
    for login in ["hospital1", "nobody"] {
        for _ in 0..5 {
            sign_in(&t, login, "a guess", "000000").await.refused(403, "いずれかが違います");
        }
        sign_in(&t, login, PASSWORD, &user.next_code(&t)).await.refused(429, "15分");
    }
    t.anonymous().call("passkey/sign-in/start", json!({})).await.ok();
    user.client.desk().await;
    t.advance(15 * MINUTE);
    assert_eq!(sign_in(&t, "hospital1", PASSWORD, &user.next_code(&t)).await.status, 303);
}

#[tokio::test]
async fn a_reset_needs_the_second_factor_and_does_not_show_who_exists() {
    let t = TestApp::start().await;
    let (user, ward_screen, visitor) = (Enrolled::new(&t).await, t.hospital(1).await, t.anonymous());
    let request = async |login| visitor.submit("/login/reset", &[("login", login)]).await.text();
    assert_eq!(request("nobody").await, request("hospital1").await);
    t.until("messages WHERE purpose = 'password_reset'").await;
    let mails = t.messages("password_reset").await;
    assert_eq!((mails.len(), mails[0].0.as_str()), (1, "hospital1@example.test"));

    let path = format!("/reset/{}", between(&mails[0].1, "/reset/", "\n"));
    let reset = async |code: &str| {
        visitor.submit(&path, &[("password", "another long phrase"), ("code", code)]).await
    };
    reset("").await.refused(422, "確認コードが違います");
    assert_eq!(reset(&user.next_code(&t)).await.status, 303);
    reset(&user.next_code(&t)).await.refused(403, "使用済み");

    user.client.call("hospital/desk", json!({})).await.refused(401, "ログイン");
    ward_screen.desk().await;
    assert_eq!(sign_in(&t, "hospital1", PASSWORD, &user.next_code(&t)).await.status, 403);
    assert_eq!(sign_in(&t, "hospital1", "another long phrase", &user.next_code(&t)).await.status, 303);
}

#[tokio::test]
async fn people_end_their_own_devices_only_and_keep_a_way_in() {
    let t = TestApp::start().await;
    let (user, tablet, stranger) = (Enrolled::new(&t).await, t.hospital(1).await, t.hospital(2).await);
    let mut stream = tablet.stream().await;
    assert!(user.client.get("/account").await.text().contains("/account/sessions/2/end"));
    stranger.submit("/account/sessions/2/end", &[]).await;
    tablet.desk().await;
    user.client.submit("/account/sessions/2/end", &[]).await;
    stream.ends().await;

    user.client.submit("/account/password/remove", &[]).await.refused(409, "最後のログイン方法");
    t.advance(16 * MINUTE);
    assert_eq!(
        user.client.submit("/account/invitation", &[]).await.header("location"),
        "/login?next=%2Faccount"
    );
}
