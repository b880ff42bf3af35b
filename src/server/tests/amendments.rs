use super::support::*;
use crate::server::platform::token;
use domain::time::MINUTE;

fn amend(form: Value) -> Value {
    json!({ "amend": { "form": form } })
}

fn changes(detail: &Value) -> Vec<String> {
    let line =
        |change: &Value| ["label", "before", "after"].map(|part| change[part].as_str().unwrap()).join("|");
    detail["amendments"].as_array().unwrap().iter().map(line).collect()
}

#[tokio::test]
async fn a_correction_keeps_the_earlier_value_and_a_names_reaches_only_the_holder() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    case.step(amend(
        json!({ "name": "訂正 次郎", "complaint_chips": "呼吸困難,発熱", "history": "", "pulse": "98" }),
    ))
    .await
    .ok();

    let reply = hospital.open(&case).await;
    let expected =
        ["主訴|胸が痛い|呼吸困難、発熱、胸が痛い", "既往歴|高血圧|", "バイタルの訂正|脈拍 88|脈拍 98"];
    assert_eq!(changes(&reply.ok()["candidate"]["detail"]), expected);
    assert!(!reply.text().contains("訂正 次郎") && !reply.text().contains(NAME));

    hospital.step(&case, "confirm").await.ok();
    assert_eq!(changes(&hospital.open(&case).await.ok()["holder"]["detail"])[0], "氏名|試験 太郎|訂正 次郎");
    case.step(amend(json!({ "spo2": "140" }))).await.refused(422, "0〜100");
}

#[tokio::test]
async fn added_vitals_make_a_trend_and_a_retry_adds_none() {
    let t = TestApp::start().await;
    let case = t.case().await;
    t.advance(10 * MINUTE);
    let step = json!({ "add_vitals": { "form": { "pulse": "130", "oxygen": "6" } } });
    let command =
        json!({ "secret": case.secret, "command": token::new(), "step": step, "queued_ms": 4 * MINUTE });
    for _ in 0..2 {
        case.client.call("crew/step", command.clone()).await.ok();
    }
    let view = case.step(amend(json!({ "pulse": "120", "arrival_minutes": "15" }))).await.ok();

    let vitals = view["patient"]["vitals"].as_array().unwrap();
    assert_eq!(vitals.iter().map(|set| set["pulse"].clone()).collect::<Vec<_>>(), [88, 120]);
    let since_first = |time: &Value| (time.as_i64().unwrap() - vitals[0]["at"].as_i64().unwrap()) / MINUTE;
    assert_eq!((since_first(&vitals[1]["at"]), &vitals[1]["oxygen_tenths"]), (6, &json!(60)));
    assert_eq!(since_first(&view["patient"]["findings"]["arrives_at"]), 25);
    let later = case.step(amend(json!({ "allergies": "なし" }))).await.ok();
    assert_eq!(later["patient"]["findings"]["arrives_at"], view["patient"]["findings"]["arrives_at"]);
    case.step(json!({ "add_vitals": { "form": {} } })).await.refused(422, "1つ以上");
}

#[tokio::test]
async fn a_correction_can_add_an_area() {
    let t = TestApp::start().await;
    t.sql("UPDATE regions SET alert_everyone = 1").await;
    let (case, northern) = (t.case().await, t.hospital(6).await);
    case.step(amend(json!({ "areas": "2" }))).await.ok();
    assert_eq!(northern.row(&case).await["alert"], "new_case");
    assert_eq!(t.hospital(1).await.desk().await.len(), 1);
}

#[tokio::test]
async fn questions_replies_and_notes_stay_with_their_hospital() {
    let t = TestApp::start().await;
    let (case, asker, other) = (t.case().await, t.hospital(1).await, t.hospital(2).await);
    asker.step(&case, json!({ "ask": { "text": "内服は？" } })).await.ok();
    asker.step(&case, json!({ "note": { "text": "循環器へ連絡済み" } })).await.ok();
    asker.step(&case, json!({ "ask": { "text": "あ".repeat(201) } })).await.refused(422, "1〜200文字");
    let crew_sees = case.step(json!({ "reply": { "question": 0, "text": "ワルファリン" } })).await.text();
    assert!(crew_sees.contains("内服は？") && !crew_sees.contains("循環器"));

    assert_eq!(asker.row(&case).await["alert"], "reply");
    let (colleague, stranger) =
        (t.hospital(1).await.open(&case).await.text(), other.open(&case).await.text());
    for text in ["内服は？", "ワルファリン", "循環器へ連絡済み"] {
        assert!(colleague.contains(text) && !stranger.contains(text), "{text}");
    }
}

#[tokio::test]
async fn a_name_moved_out_of_the_complaint_is_not_left_in_the_history() {
    let t = TestApp::start().await;
    let case = t.crew().await.register(json!({ "complaint": "試験太郎 胸痛", "areas": "1" })).await;
    case.step(amend(json!({ "name": NAME, "complaint": "胸痛" }))).await.ok();
    assert_eq!(
        changes(&t.hospital(1).await.open(&case).await.ok()["candidate"]["detail"]),
        ["主訴|（氏名） 胸痛|胸痛"]
    );
}

#[tokio::test]
async fn a_new_photo_and_an_arrest_each_raise_their_alert() {
    let t = TestApp::start().await;
    let (case, hospital) =
        (t.crew().await.register(patient_with("declared", "critical")).await, t.hospital(1).await);
    hospital.step(&case, "confirm").await.ok();
    case.upload(&token::new(), false, jpeg(8, 8)).await.ok();
    assert_eq!(hospital.row(&case).await["alert"], "amended");
    case.step(amend(json!({ "declared": "cpa" }))).await.ok();
    assert_eq!(hospital.row(&case).await["alert"], "worsened");
}
