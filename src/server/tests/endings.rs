//! The crew's side of finding a hospital, and how cases end.

use super::support::*;
use domain::time::{HOUR, MINUTE};

fn agree(hospital: i64) -> Value {
    json!({ "agree": { "hospital": hospital } })
}

fn end(ending: &str) -> Value {
    json!({ "end": { "ending": ending } })
}

#[tokio::test]
async fn the_board_puts_the_willing_first_and_logs_calls() {
    let t = TestApp::start().await;
    let case = t.case().await;
    t.hospital(1).await.step(&case, unable(None)).await.ok();
    t.hospital(4).await.step(&case, able()).await.ok();
    let watching = t.hospital(2).await;
    let _screen = watching.stream().await;
    watching.acknowledge(&case).await;

    case.step(json!({ "call": { "hospital": 4 } })).await.ok();
    let view = case.step(json!({ "call_result": { "hospital": 4, "result": "agreed" } })).await.ok();
    let recipients = view["board"]["recipients"].as_array().unwrap();
    assert_eq!((&recipients[0]["hospital"]["id"], &recipients[4]["hospital"]["id"]), (&json!(4), &json!(1)));
    assert_eq!(recipients.iter().filter(|to| to["seen_at"].is_null()).count(), 2);
    assert_eq!(view["board"]["unwatched"], json!([1, 3, 4, 5]));
    assert_eq!(
        (&view["calls"][0]["result"], &view["board"]["state"]["agreed"]),
        (&json!("agreed"), &json!(4))
    );
    case.step(json!({ "call": { "hospital": 8 } })).await.refused(404, "見つかりません");
}

#[tokio::test]
async fn an_agreement_reveals_no_name_until_the_hospital_confirms_even_after_handover() {
    let t = TestApp::start().await;
    let (case, agreed, willing) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    willing.step(&case, able()).await.ok();
    case.step(end("handed_over")).await.refused(409, "受け入れた病院");
    for step in [agree(1), json!("leave_scene"), json!("arrive"), end("handed_over")] {
        case.step(step).await.ok();
        assert!(!agreed.open(&case).await.text().contains(NAME));
    }
    assert!(willing.notices().await.contains("他院に搬送されました"));
    willing.step(&case, "confirm").await.refused(409, "引き継ぎ完了");

    let row = agreed.step(&case, "confirm").await.ok();
    assert!(row["progress"]["left_scene_at"].is_i64() && row["progress"]["arrived_at"].is_i64());
    assert!(agreed.open(&case).await.text().contains(NAME));
    t.advance(3 * HOUR);
    assert_eq!(case.view().await, Value::Null);
}

#[tokio::test]
async fn a_wrong_confirmation_alarms_the_crew_and_changing_destination_ends_its_access() {
    let t = TestApp::start().await;
    let (case, right, wrong) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    case.step(agree(1)).await.ok();
    wrong.step(&case, "confirm").await.ok();
    assert!(case.view().await["alarm"]["text"].as_str().unwrap().contains("あおば市民病院"));
    assert_eq!(t.messages("alarm").await.len(), 1);

    let mut screen = wrong.stream().await;
    let view = case.step(json!({ "redirect": { "holder": 2 } })).await.ok();
    assert_eq!((&view["alarm"], &view["board"]["status"]), (&Value::Null, &json!("seeking")));
    screen.until("/gone").await;
    wrong.step(&case, "confirm").await.refused(409, "搬送先を変更");
    assert!(wrong.notices().await.contains("来院しません"));
    assert_eq!(right.row(&case).await["alert"], "agreed");
    right.step(&case, "confirm").await.ok();
}

#[tokio::test]
async fn a_withdrawal_alarms_the_crew_until_it_acknowledges_that_withdrawal() {
    let t = TestApp::start().await;
    let (case, hospital, other) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    let confirmed = hospital.step(&case, "confirm").await.ok();
    let withdrawn = hospital.step(&case, "withdraw").await.ok();
    assert_eq!(
        (other.row(&case).await["alert"].clone(), withdrawn["alert"].clone()),
        (json!("reopened"), Value::Null)
    );
    for (version, is_ringing) in [(&confirmed["version"], true), (&withdrawn["version"], false)] {
        assert_eq!(
            case.step(json!({ "acknowledge": { "version": version } })).await.ok()["alarm"].is_object(),
            is_ringing
        );
    }
}

#[tokio::test]
async fn every_other_ending_is_told_to_the_willing_and_the_holder_and_can_be_undone() {
    let t = TestApp::start().await;
    let (willing, holder) = (t.hospital(1).await, t.hospital(2).await);
    for (ending, words) in [("elsewhere", "Hanso外"), ("not_transported", "不搬送"), ("mistake", "誤登録")]
    {
        let case = t.case().await;
        willing.step(&case, able()).await.ok();
        case.step(end(ending)).await.ok();
        assert!(willing.notices().await.contains(words) && willing.row(&case).await.is_null());

        case.step("reopen").await.ok();
        holder.step(&case, "confirm").await.ok();
        case.step(end(ending)).await.ok();
        holder.open(&case).await.refused(409, words);
        assert!(holder.notices().await.contains(&format!("来院しません（{words}")));
    }
}

#[tokio::test]
async fn a_case_lapses_only_after_an_ignored_prompt_and_can_be_reopened() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    t.wait(29 * MINUTE).await;
    assert!(case.view().await["lapses_at"].is_null());
    t.wait(MINUTE).await;
    assert!(case.view().await["lapses_at"].is_i64());
    case.step(json!({ "acknowledge": { "version": 0 } })).await.ok();

    // However long the server was away, the crew gets its prompt and time to answer.
    t.wait(5 * HOUR).await;
    t.wait(14 * MINUTE).await;
    assert_eq!((hospital.desk().await.len(), t.messages("prompt").await.len()), (1, 2));
    t.wait(MINUTE).await;
    assert!(hospital.desk().await.is_empty());
    assert!(t.messages("ended").await[0].1.contains("再開できます"));
    case.step("reopen").await.ok();
    assert_eq!(hospital.row(&case).await["status"], "seeking");
}

#[tokio::test]
async fn a_crew_that_missed_a_withdrawal_stays_alarmed_and_its_handover_is_not_credited_to_another() {
    let t = TestApp::start().await;
    let (case, first, second) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    for (hospital, step) in [(&first, "confirm"), (&first, "withdraw"), (&second, "confirm")] {
        hospital.step(&case, step).await.ok();
    }
    let alarm = case.view().await["alarm"]["text"].to_string();
    assert!(
        alarm.contains("あおば市民病院が受入確定")
            && alarm.contains("みどり県立中央病院が受入確定を取り下げ"),
        "{alarm}"
    );
    case.step(json!({ "end": { "ending": "handed_over", "hospital": 1 } }))
        .await
        .refused(409, "状況が変わりました");
}

#[tokio::test]
async fn a_refusal_on_a_second_call_ends_the_agreement() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    for result in ["agreed", "refused"] {
        case.step(json!({ "call": { "hospital": 1 } })).await.ok();
        case.step(json!({ "call_result": { "hospital": 1, "result": result } })).await.ok();
    }
    assert!(
        case.view().await["board"]["state"]["agreed"].is_null()
            && hospital.row(&case).await["alert"].is_null()
    );
    assert_eq!(t.hospital(2).await.row(&case).await["alert"], "reopened");
}
