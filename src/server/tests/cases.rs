use super::support::*;
use crate::server::care::directory::registers::{HOSPITAL_USERS, HOSPITALS};
use crate::server::platform::token;
use futures::future::join_all;

#[tokio::test]
async fn an_answer_can_be_changed_and_a_refusal_given_a_reason() {
    let t = TestApp::start().await;
    let (case, first, second) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    first.step(&case, able()).await.ok();
    first.step(&case, unable(None)).await.ok();
    first.step(&case, unable(Some("no_bed"))).await.ok();
    first.step(&case, unable(None)).await.ok();

    let seen_by_another = &second.open(&case).await.ok()["candidate"]["detail"]["recipients"][0];
    assert_eq!(
        (&seen_by_another["answer"], &seen_by_another["reason"]),
        (&json!("unable"), &json!("no_bed"))
    );
    let history =
        t.texts("SELECT detail FROM case_history WHERE action = 'case.answer' ORDER BY version").await;
    assert_eq!(history, ["able", "unable", "unable no_bed"]);
    assert_eq!(first.step(&case, able()).await.ok()["reason"], Value::Null);
}

#[tokio::test]
async fn twenty_hospitals_confirming_at_once_leave_one_winner() {
    let t = TestApp::start().await;
    for number in 9..=20 {
        let id = t.add(&HOSPITALS, &[("name", &format!("病院{number}")), ("area_id", "1")]).await;
        t.add(
            &HOSPITAL_USERS,
            &[("name", "救急外来"), ("login", &format!("hospital{number}")), ("hospital_id", &id)],
        )
        .await;
    }
    let hospitals = join_all((1..=20).map(|number| t.hospital(number))).await;
    for round in 1..=5 {
        let case = t.crew().await.register(patient_with("areas", "1,2")).await;
        let replies = join_all(hospitals.iter().map(|hospital| hospital.step(&case, "confirm"))).await;

        let (winners, losers): (Vec<_>, Vec<_>) =
            (1..).zip(&replies).partition(|(_, reply)| reply.status == 200);
        assert_eq!(winners.len(), 1);
        losers.iter().for_each(|(_, reply)| reply.refused(409, "他院が受入確定しました"));
        assert_eq!(case.view().await["board"]["state"]["holder"], winners[0].0);
        assert_eq!(t.count("case_history WHERE action = 'case.confirm'").await, round);
    }
}

#[tokio::test]
async fn withdrawal_returns_the_case_to_everyone_with_their_answers() {
    let t = TestApp::start().await;
    let (case, first, second) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    first.step(&case, able()).await.ok();
    first.step(&case, "confirm").await.ok();
    first.step(&case, unable(None)).await.refused(409, "取り下げて");
    second.step(&case, "withdraw").await.refused(409, "他院");

    let row = first.step(&case, "withdraw").await.ok();
    assert_eq!((&row["status"], &row["answer"]), (&json!("seeking"), &json!("able")));
    assert!(!first.open(&case).await.text().contains(NAME));
    assert_eq!(second.step(&case, "confirm").await.ok()["ours"], true);
}

#[tokio::test]
async fn a_late_retry_does_not_undo_a_newer_command() {
    let t = TestApp::start().await;
    let (case, hospital, confirm) = (t.case().await, t.hospital(1).await, token::new());
    hospital.command(&case, &confirm, "confirm").await.ok();
    let withdrawn = hospital.step(&case, "withdraw").await.ok();
    assert_eq!(hospital.command(&case, &confirm, "confirm").await.ok(), withdrawn);
}
