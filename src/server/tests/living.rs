//! The demo's front page and its living region.

use super::support::*;
use crate::server::care::living;
use crate::server::care::rules::protocols;
use crate::server::ops::demo::seed;
use crate::server::platform::health::Phase;
use crate::server::records::Kind;
use domain::patient::dictation::Dictation;
use domain::patient::form::{Field, Form};
use domain::rules::urgency::Stage;
use domain::time::{HOUR, MINUTE, SECOND};

async fn switch(t: &TestApp, run: &str) {
    assert_eq!(t.anonymous().submit("/demo/living", &[("run", run)]).await.status, 303);
}

async fn pass(t: &TestApp, duration: i64) {
    for _ in 0..duration / (10 * SECOND) {
        living::turn(&t.app).await.unwrap();
        t.wait(10 * SECOND).await;
    }
}

#[tokio::test]
async fn it_carries_patients_to_hospitals_that_no_visitor_holds_and_stops_by_itself() {
    let t = TestApp::start().await;
    seed::standard(&t.app).await.unwrap();
    pass(&t, MINUTE).await;
    assert_eq!(t.count("cases").await, 0);

    t.hospital(3).await;
    switch(&t, "on").await;
    pass(&t, living::LASTS + MINUTE).await;
    assert_eq!(living::ends_at(&t.app).await, None);
    assert!((6..=living::MOST_PATIENTS as i64).contains(&t.count("cases").await));
    assert_eq!(t.count("cases WHERE ending IS NULL OR crew_id = 1").await, 0);
    assert!(t.count("cases WHERE arrived_at IS NOT NULL AND holder_id IS NOT NULL").await >= 3);
    assert!(t.count("recipients WHERE answer = 'unable' AND reason IS NOT NULL").await > 0);
    assert_eq!(t.count("recipients WHERE hospital_id IN (1, 3) AND seen_at IS NOT NULL").await, 0);
}

#[tokio::test]
async fn a_visitors_patient_is_answered_only_while_it_runs_and_is_never_moved() {
    let t = TestApp::start().await;
    t.case().await;
    let answers = "recipients WHERE case_id = 1 AND answer IS NOT NULL";
    pass(&t, MINUTE).await;
    switch(&t, "on").await;
    pass(&t, 10 * SECOND).await;
    assert_eq!(t.count(answers).await, 0);
    pass(&t, 2 * MINUTE).await;
    assert!(t.count(answers).await > 0);

    switch(&t, "off").await;
    assert_eq!(t.count("cases WHERE ending IS NULL").await, 1);
    assert_eq!(
        t.count("cases WHERE id = 1 AND COALESCE(holder_id, agreed_id) IS NULL AND ending IS NULL").await,
        1
    );
    t.case().await;
    let before = (t.count("cases").await, t.count("recipients WHERE answer IS NOT NULL").await);
    pass(&t, 2 * MINUTE).await;
    assert_eq!((t.count("cases").await, t.count("recipients WHERE answer IS NOT NULL").await), before);
}

#[tokio::test]
async fn it_sends_nothing_even_after_a_shutdown_has_stopped_it() {
    let provider = Provider::start(&[Answer::With(200, "")]).await;
    let t = TestApp::with(&["--sms-url", &provider.url]).await;
    assert!(t.anonymous().get("/").await.text().contains("SMSが実際に送信されます"));
    switch(&t, "on").await;
    pass(&t, 10 * SECOND).await;
    t.app.health.enter(Phase::Draining);
    let at_first = t.count("messages").await;
    pass(&t, 5 * MINUTE).await;
    assert_eq!(t.count("cases").await, 1);
    assert!(at_first > 0 && t.count("messages").await > at_first, "the case's timers have run");
    assert_eq!(t.count("messages WHERE state <> 'no_sender'").await, 0);

    t.case().await;
    assert!(t.count("messages WHERE channel = 'sms' AND state <> 'no_sender'").await > 0);
}

#[tokio::test]
async fn the_example_alerts_the_framed_hospital_at_any_hour() {
    let t = TestApp::start().await;
    seed::standard(&t.app).await.unwrap();
    let mut db = t.app.db.read().await.unwrap();
    let edition = protocols::edition(&t.app, &mut db, 1, Stage::Field, None).await.unwrap();
    drop(db);
    let page = t.anonymous().get("/").await.text();
    let example = between(&page, r#"id="example">"#, "<");
    for nth in 1..=24 {
        let mut form = Dictation::default().hear(example, &Form::default(), &edition.protocol, t.app.now());
        form.set(Field::Areas, "1,2");
        t.crew().await.register(json!(form)).await;
        assert_eq!(t.count("recipients WHERE hospital_id = 1 AND alerted_at IS NOT NULL").await, nth);
        t.sql("UPDATE cases SET due_at = NULL").await;
        t.advance(7 * HOUR);
    }
}

#[tokio::test]
async fn the_wards_frame_signs_in_only_a_visitor_who_has_no_role() {
    let t = TestApp::start().await;
    let reply = t.anonymous().get("/demo/ward").await;
    assert_eq!((reply.header("location"), reply.header("x-frame-options")), ("/hospital", "SAMEORIGIN"));
    assert_eq!(t.anonymous().keeping(&reply).get("/demo/ward").await.header("location"), "/hospital");
    assert_eq!(t.count("sessions").await, 1);

    let dispatcher = t.dispatcher().await;
    assert!(dispatcher.get("/demo/ward").await.text().contains("別の役割でログイン中です"));
    assert_eq!(dispatcher.get("/home").await.header("location"), "/dispatch");
}

#[tokio::test]
async fn a_real_installation_cannot_be_framed_or_brought_to_life() {
    let t = TestApp::on(Storage::new().await, Kind::Real, &[]).await;
    for path in ["/login", "/privacy"] {
        let reply = t.anonymous().get(path).await;
        assert_eq!(reply.header("x-frame-options"), "DENY");
        assert!(reply.header("content-security-policy").contains("frame-ancestors 'none'"));
    }
    assert_eq!(t.anonymous().submit("/demo/living", &[("run", "on")]).await.status, 404);
    assert!(living::start(&t.app).await.is_err());
}
