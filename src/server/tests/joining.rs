use super::support::*;
use crate::server::care::cases::retention;
use crate::server::platform::token;
use domain::time::{DAY, MINUTE};
use futures::future::join_all;

async fn code_of(case: &Registered) -> Value {
    json!({ "code": case.client.call("crew/join/code", json!({ "secret": case.secret })).await.ok() })
}

async fn send(crew: &Crew, secret: &str, by: &Value, takes_over: bool) -> Reply {
    let joining = json!({ "secret": secret, "by": by, "takes_over": takes_over });
    crew.client.call("crew/join", json!({ "token": crew.token, "joining": joining })).await
}

async fn try_join(crew: &Crew, by: &Value) -> Reply {
    send(crew, &token::new(), by, false).await
}

async fn join(crew: &Crew, by: &Value, takes_over: bool) -> Registered {
    let secret = token::new();
    let number = send(crew, &secret, by, takes_over).await.ok().as_i64().unwrap();
    Registered { client: crew.client.clone(), number, secret }
}

/// For the first crew.
async fn paired_secret(t: &TestApp) -> Value {
    let code = t.dispatcher().await.submit("/devices/crews/1", &[]).await.text_of("pairing-code");
    t.anonymous().call("crew/pair", json!({ "token": t.crew().await.token, "code": code })).await.ok()
}

async fn works(case: &Registered) -> bool {
    !case.view().await.is_null()
}

async fn is_taken_over(case: &Registered) -> bool {
    case.client.call("crew/taken-over", json!({ "secret": case.secret })).await.ok() == json!(true)
}

#[tokio::test]
async fn a_code_lets_one_phone_of_the_same_crew_in_once_and_both_go_on() {
    let t = TestApp::start().await;
    let (crew, first, _another) = (t.crew().await, t.case().await, t.case().await);
    let (replaced, code) = (code_of(&first).await, code_of(&first).await);
    try_join(&crew, &replaced).await.refused(422, "参加コード");
    try_join(&t.nth_crew(1).await, &code).await.refused(422, "参加コード");

    let second = join(&crew, &code, false).await;
    assert_eq!(second.number, first.number);
    assert!(second.view().await.to_string().contains(NAME));
    assert_eq!(send(&crew, &second.secret, &code, false).await.ok(), first.number);
    try_join(&crew, &code).await.refused(422, "参加コード");

    let mut stream = first.stream().await;
    second.step(json!({ "call": { "hospital": 4 } })).await.ok();
    assert_eq!(stream.until("/case/calls/0/hospital").await, 4);
    assert!(!is_taken_over(&first).await);
    assert_eq!(t.count("audit_entries WHERE action = 'case.offer'").await, 2);
    assert_eq!(t.count("audit_entries WHERE action = 'case.join' AND actor = 'crew:1'").await, 1);
}

#[tokio::test]
async fn a_code_lasts_five_minutes_and_guessing_does_not_shut_out_a_paired_phone() {
    let t = TestApp::start().await;
    let (crew, case, paired) = (t.crew().await, t.case().await, paired_secret(&t).await);
    let code = code_of(&case).await;
    t.advance(5 * MINUTE);
    try_join(&crew, &code).await.refused(422, "期限");

    let mut guesses = 1;
    while try_join(&crew, &json!({ "code": "0" })).await.status == 422 && guesses < 100 {
        guesses += 1;
    }
    assert!((10..20).contains(&guesses), "{guesses}");
    assert!(works(&join(&crew, &json!({ "pairing": [paired, case.number] }), false).await).await);
}

#[tokio::test]
async fn taking_over_ends_the_other_secrets_their_streams_and_their_codes() {
    let t = TestApp::start().await;
    let (crew, first, untouched) = (t.crew().await, t.case().await, t.case().await);
    let second = join(&crew, &code_of(&first).await, false).await;
    let (code, mut stream) = (code_of(&second).await, first.stream().await);
    let third = join(&crew, &json!({ "pairing": [paired_secret(&t).await, first.number] }), true).await;

    assert_eq!(stream.next().await, None);
    for old in [&first, &second] {
        assert!(!works(old).await && is_taken_over(old).await);
        assert_eq!(old.step("leave_scene").await.status, 403);
        assert_eq!(old.client.call("crew/join/code", json!({ "secret": old.secret })).await.status, 403);
        assert_eq!(send(&crew, &old.secret, &code, true).await.status, 403);
    }
    try_join(&crew, &code).await.refused(422, "参加コード");
    // A late retry of the registration makes no second patient.
    assert_eq!(crew.send(&json!({ "secret": first.secret, "form": patient() })).await.status, 403);
    assert_eq!(t.count("cases").await, 2);

    assert!(works(&third).await && works(&untouched).await && !is_taken_over(&third).await);
    assert!(works(&join(&crew, &code_of(&third).await, false).await).await);
    assert_eq!(t.count("audit_entries WHERE action = 'case.take_over'").await, 1);
}

#[tokio::test]
async fn a_paired_phone_finds_only_its_own_crews_open_or_lapsed_cases() {
    let t = TestApp::start().await;
    let (crew, paired) = (t.crew().await, paired_secret(&t).await);
    let (lapsed, ended, open) = (t.case().await, t.case().await, t.case().await);
    let anothers = t.nth_crew(1).await.register(patient()).await;
    let code = code_of(&ended).await;
    for case in [&ended, &lapsed] {
        case.step(json!({ "end": { "ending": "mistake" } })).await.ok();
    }
    t.sql("UPDATE cases SET ending = 'lapsed' WHERE id = 1").await;

    let listed = crew.client.call("crew/join/list", json!({ "token": crew.token, "secret": paired })).await;
    let numbers: Vec<Value> = listed.ok().as_array().unwrap().iter().map(|row| row[0].clone()).collect();
    assert_eq!(numbers, [open.number, lapsed.number]);
    assert!(listed.text().contains("PA-000003") && !listed.text().contains(NAME));

    for case in [&ended, &anothers] {
        try_join(&crew, &json!({ "pairing": [paired, case.number] })).await.refused(404, "対応中の患者");
    }
    try_join(&crew, &code).await.refused(422, "参加コード");
    ended.client.call("crew/join/code", json!({ "secret": ended.secret })).await.refused(409, "終了");
    try_join(&crew, &json!({ "pairing": [token::new(), open.number] }))
        .await
        .refused(403, "登録されていません");
    let elsewhere = json!({ "pairing": [paired, anothers.number] });
    try_join(&t.nth_crew(1).await, &elsewhere).await.refused(403, "登録されていません");
    assert_eq!(t.count("case_secrets").await, 0);
}

#[tokio::test]
async fn a_new_qr_code_ends_every_secret_and_code_and_erasure_leaves_none() {
    let t = TestApp::start().await;
    let first = t.case().await;
    let second = join(&t.crew().await, &code_of(&first).await, false).await;
    let code = code_of(&second).await;
    t.admin().await.submit("/admin/crews/1/replace-token", &[]).await;

    assert!(!works(&first).await && !works(&second).await && !is_taken_over(&second).await);
    let crew = t.crew().await;
    try_join(&crew, &code).await.refused(422, "参加コード");
    assert_eq!(
        try_join(&crew, &json!({ "pairing": [paired_secret(&t).await, first.number] })).await.status,
        404
    );

    t.advance(30 * DAY);
    retention::erase_expired(&t.app).await.unwrap();
    assert_eq!((t.count("case_secrets").await, t.count("join_codes").await), (0, 0));
}

#[tokio::test(flavor = "multi_thread")]
async fn races_leave_one_user_of_a_code_and_one_phone_in_charge() {
    let t = TestApp::start().await;
    let (crew, first) = (t.crew().await, t.case().await);
    let code = code_of(&first).await;
    let replies = join_all([(); 4].map(|()| try_join(&crew, &code))).await;
    assert_eq!(replies.iter().filter(|reply| reply.status == 200).count(), 1);

    let (code, secret) = (code_of(&first).await, token::new());
    for reply in join_all([(); 4].map(|()| send(&crew, &secret, &code, true))).await {
        assert_eq!(reply.ok(), first.number);
    }
    assert_eq!(t.count("cases WHERE takeovers = 1").await, 1);

    let paired = json!({ "pairing": [paired_secret(&t).await, first.number] });
    let secrets = [(); 4].map(|()| token::new());
    join_all(secrets.iter().map(|secret| send(&crew, secret, &paired, true))).await;
    let working = crew.client.call("crew/cases", json!({ "secrets": secrets })).await.ok();
    assert_eq!(working["snapshot"].as_array().unwrap().len(), 1);
}
