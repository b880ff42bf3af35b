//! What every audience is shown follows from what happened. The rules themselves are tested in the domain.

use super::support::*;
use crate::server::platform::token;
use crate::server::records::Kind;
use domain::time::MINUTE;
use reqwest::Method;

fn vitals(form: Value) -> Value {
    json!({ "add_vitals": { "form": form } })
}

fn amend(form: Value) -> Value {
    json!({ "amend": { "form": form } })
}

fn on_board(view: &Value, hospital: i64) -> &Value {
    let recipients = view["board"]["recipients"].as_array().unwrap();
    recipients.iter().find(|to| to["hospital"]["id"] == hospital).unwrap()
}

fn alerted(view: &Value) -> Vec<i64> {
    let alerted =
        view["board"]["recipients"].as_array().unwrap().iter().filter(|to| to["is_alerted"] == true);
    alerted.map(|to| to["hospital"]["id"].as_i64().unwrap()).collect()
}

#[tokio::test]
async fn a_collapse_after_an_override_is_red_and_rings_on_every_screen() {
    let t = TestApp::start().await;
    let form = json!({ "estimated_age": "70", "spo2": "88", "urgency": "green", "areas": "1" });
    let (case, hospital) = (t.crew().await.register(form).await, t.hospital(1).await);
    hospital.acknowledge(&case).await;
    assert_eq!(hospital.row(&case).await["urgency"], "green");

    case.step(vitals(json!({ "jcs": "300", "systolic": "50" }))).await.ok();
    let row = hospital.row(&case).await;
    assert_eq!((&row["urgency"], &row["alert"]), (&json!("red1"), &json!("worsened")));
    let console = t.dispatcher().await.call("dispatch/console", json!({})).await.ok();
    assert_eq!(console["cases"][0]["urgency"], "red1");
}

#[tokio::test]
async fn the_list_has_each_measures_latest_value_and_its_time() {
    let t = TestApp::start().await;
    let case =
        t.crew().await.register(json!({ "estimated_age": "70", "systolic": "72", "areas": "1" })).await;
    t.advance(3 * MINUTE);
    case.step(vitals(json!({ "pulse": "70" }))).await.ok();
    let hospital = t.hospital(1).await;
    let row = hospital.row(&case).await;
    assert_eq!((&row["latest_vitals"]["systolic"], &row["latest_vitals"]["pulse"]), (&json!(72), &json!(70)));
    let at = |measure: &str| row["measured_at"][measure].as_i64().unwrap();
    assert!(at("pulse") - at("systolic") >= 3 * MINUTE);

    case.step(amend(json!({ "pulse": "" }))).await.ok();
    case.step(amend(json!({ "temperature": "36.5" }))).await.ok();
    let row = hospital.row(&case).await;
    assert_eq!((&row["urgency"], &row["latest_vitals"]["systolic"]), (&json!("red1"), &json!(72)));
}

#[tokio::test]
async fn crew_and_hospital_see_the_same_last_word() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    let expect = async |standing: &str, answer: &str| {
        let view = case.view().await;
        assert_eq!(
            (&on_board(&view, 1)["standing"], &on_board(&view, 1)["answer"]),
            (&json!(standing), &json!(answer))
        );
        assert_eq!(hospital.row(&case).await["standing"], standing);
    };
    case.step(json!({ "call": { "hospital": 1 } })).await.ok();
    hospital.step(&case, able()).await.ok();
    case.step(json!({ "call_result": { "hospital": 1, "result": "refused" } })).await.ok();
    expect("unable", "unable").await;
    hospital.step(&case, able()).await.ok();
    expect("able", "able").await;
    hospital.step(&case, "confirm").await.ok();
    expect("confirmed", "able").await;
    hospital.step(&case, "withdraw").await.ok();
    expect("withdrew", "unable").await;
}

async fn send_late(case: &Registered, step: Value, minutes: i64) -> Value {
    let arguments = json!({ "secret": case.secret, "command": token::new(), "step": step, "queued_ms": minutes * MINUTE });
    case.client.call("crew/step", arguments).await.ok()
}

#[tokio::test]
async fn a_late_correction_of_vital_signs_yields_only_where_a_newer_one_differs() {
    let t = TestApp::start().await;
    let form = json!({ "estimated_age": "70", "systolic": "120", "spo2": "98", "areas": "1" });
    let case = t.crew().await.register(form).await;
    t.advance(10 * MINUTE);
    case.step(amend(json!({ "spo2": "97" }))).await.ok();
    let values =
        |view: &Value| ["systolic", "spo2"].map(|measure| view["patient"]["vitals"][0][measure].as_i64());

    let view = send_late(&case, amend(json!({ "systolic": "60" })), 5).await;
    assert_eq!((values(&view), view["alarm"].is_null()), ([Some(60), Some(97)], true));
    assert_eq!(t.hospital(1).await.row(&case).await["urgency"], "red1");
    let view = send_late(&case, amend(json!({ "systolic": "66", "spo2": "99" })), 4).await;
    assert_eq!(values(&view), [Some(66), Some(97)]);
    assert!(view["alarm"]["text"].as_str().unwrap().contains("SpO2"));
}

#[tokio::test]
async fn steps_that_waited_behind_their_registration_keep_their_times() {
    let t = TestApp::start().await;
    let registration = json!({ "form": { "pulse": "80", "areas": "1" }, "queued_ms": 30 * MINUTE });
    let case = t.crew().await.register_all(registration).await;
    send_late(&case, vitals(json!({ "pulse": "90" })), 20).await;
    let view = send_late(&case, json!("leave_scene"), 10).await;
    let minutes = |at: &Value| (at.as_i64().unwrap() - view["contact_at"].as_i64().unwrap()) / MINUTE;
    assert_eq!(minutes(&view["patient"]["vitals"][1]["at"]), 10);
    assert_eq!(minutes(&view["progress"]["left_scene_at"]), 20);
}

#[tokio::test]
async fn a_late_agreement_yields_to_a_newer_one() {
    let t = TestApp::start().await;
    let case = t.case().await;
    let agree = |hospital: i64| json!({ "agree": { "hospital": hospital } });
    t.advance(10 * MINUTE);
    send_late(&case, agree(2), 3).await;
    let view = send_late(&case, agree(1), 5).await;
    assert_eq!(view["board"]["state"]["agreed"], 2);
    assert!(view["alarm"]["text"].as_str().unwrap().contains("記録していません"));
    assert_eq!(send_late(&case, agree(1), 1).await["board"]["state"]["agreed"], 1);
}

#[tokio::test]
async fn a_second_refusal_needs_no_second_call_but_adding_a_reason_is_none() {
    let t = TestApp::start().await;
    let (case, hospital) = (t.case().await, t.hospital(1).await);
    let refused = |reason: Option<&str>| json!({ "call_result": { "hospital": 1, "result": "refused", "reason": reason } });
    case.step(json!({ "call": { "hospital": 1 } })).await.ok();
    case.step(refused(None)).await.ok();
    hospital.step(&case, able()).await.ok();
    assert_eq!(on_board(&case.step(refused(Some("no_bed"))).await.ok(), 1)["standing"], "able");
    assert_eq!(on_board(&case.step(refused(None)).await.ok(), 1)["standing"], "unable");

    hospital.step(&case, "confirm").await.ok();
    let view = case.step(refused(None)).await.ok();
    assert!(view["alarm"]["text"].as_str().unwrap().contains("受入確定のままです"));
}

#[tokio::test]
async fn a_name_that_was_corrected_stays_masked() {
    let t = TestApp::start().await;
    let form = json!({ "name": "鴉羽 雫子", "complaint": "鴉羽雫子さん、腹痛", "medicines": "雫子の薬", "areas": "1" });
    let case = t.crew().await.register(form).await;
    case.step(amend(json!({ "name": "鴉羽 静子" }))).await.ok();
    let (hospital, dispatcher) = (t.hospital(1).await, t.dispatcher().await);
    let seen = [
        hospital.open(&case).await.text(),
        hospital.row(&case).await.to_string(),
        dispatcher.call("dispatch/console", json!({})).await.text(),
    ];
    for text in seen {
        assert!(
            text.contains("腹痛") && !["鴉羽", "雫子", "静子"].iter().any(|part| text.contains(part)),
            "{text}"
        );
    }
}

#[tokio::test]
async fn leaving_and_arriving_can_be_undone() {
    let t = TestApp::start().await;
    let case = t.case().await;
    t.hospital(1).await.step(&case, "confirm").await.ok();
    for step in ["leave_scene", "arrive"] {
        case.step(step).await.ok();
    }
    let progress = case.step("undo_arrive").await.ok()["progress"].clone();
    assert!(progress["arrived_at"].is_null() && progress["left_scene_at"].is_number());
    assert!(case.step("undo_leave_scene").await.ok()["progress"]["left_scene_at"].is_null());
    assert_eq!(t.count("case_history WHERE action = 'case.undo'").await, 2);
}

#[tokio::test]
async fn a_photo_can_be_withdrawn_or_held_even_before_it_arrives() {
    let t = TestApp::start().await;
    let (case, stranger, hospital) = (t.case().await, t.case().await, t.hospital(1).await);
    let status = async |id: &str| hospital.get(&format!("/api/v1/photos/{id}/full")).await.status;
    let [wrong, named, slow] = [(); 3].map(|()| token::new());
    for id in [&wrong, &named] {
        case.upload(id, false, jpeg(8, 8)).await.ok();
    }
    let thumbnail = async |of: &Registered| {
        of.client.call("crew/thumbnail", json!({ "secret": of.secret, "id": wrong })).await
    };
    assert!(thumbnail(&case).await.ok().as_str().unwrap().starts_with("/9j/"));
    assert_eq!(thumbnail(&stranger).await.status, 404);
    stranger.step(json!({ "withdraw_photo": { "id": wrong } })).await.ok();
    assert_eq!(status(&wrong).await, 200);

    case.step(json!({ "withdraw_photo": { "id": wrong } })).await.ok();
    case.step(json!({ "hold_photo": { "id": named } })).await.ok();
    case.step(json!({ "hold_photo": { "id": slow } })).await.ok();
    for id in [&wrong, &slow] {
        case.upload(id, false, jpeg(8, 8)).await.ok();
    }
    assert_eq!([status(&wrong).await, status(&named).await, status(&slow).await], [404, 403, 403]);
    assert!(hospital.open(&case).await.text().contains("1枚取り消し"));
    hospital.step(&case, "confirm").await.ok();
    assert_eq!([status(&wrong).await, status(&named).await], [404, 200]);
    assert_eq!(t.count("audit_entries WHERE action IN ('photo.withdraw', 'photo.hold')").await, 4);
}

#[tokio::test]
async fn a_pause_reaches_open_screens_and_the_next_hospital_is_alerted() {
    let t = TestApp::start().await;
    let case = t.case().await;
    let before = alerted(&case.view().await);
    let other = t.hospital(8).await;
    let mut ward = Stream::open(other.request(Method::GET, "/api/v1/hospital/stream?pauses")).await;
    let (mut released, mut phone) = (other.stream().await, case.stream().await);

    let pause = json!({ "category": "", "reason": "busy", "minutes": 30 });
    t.hospital(before[0]).await.call("hospital/pause", pause).await.ok();
    assert!(ward.until("/pauses").await.to_string().contains("busy"));
    let mut view = phone.until("/case").await;
    while alerted(&view).len() == before.len() {
        view = phone.until("/case").await;
    }
    assert!(on_board(&view, before[0])["why"].as_str().unwrap().contains("受入停止"));
    assert_ne!(view["board"]["recipients"][0]["hospital"]["id"], before[0]);

    // A released screen would refuse the new kind of update.
    other.call("hospital/mute", json!({ "muted": [] })).await.ok();
    assert_eq!(released.next().await, Some(json!({ "muted": [] })));
}

#[tokio::test]
async fn a_hospital_that_no_alert_can_reach_is_marked_and_one_more_is_alerted() {
    let t = TestApp::on(Storage::new().await, Kind::Real, &[]).await;
    let mut screens = Vec::new();
    for number in 2..=5 {
        screens.push(t.user(&format!("hospital{number}")).await.stream().await);
    }
    let case = t.crew().await.register(json!({ "declared": "critical", "areas": "1" })).await;
    let view = case.view().await;
    let first = &view["board"]["recipients"][0];
    assert_eq!((&first["hospital"]["id"], &first["is_alerted"]), (&json!(1), &json!(true)));
    assert_eq!(
        (&first["is_unreachable"], &on_board(&view, 2)["is_unreachable"]),
        (&json!(true), &json!(false))
    );
    assert_eq!(alerted(&view).len(), 4);
}

#[tokio::test]
async fn a_rough_position_ranks_nothing_and_time_on_scene_starts_at_contact() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    for (accuracy_metres, age_ms, is_ranked) in [(20, 0, true), (20_000, 0, false), (20, 30 * MINUTE, false)]
    {
        let registration = json!({
            "form": patient(), "position": { "latitude": 38.25, "longitude": 140.34 },
            "fix": { "accuracy_metres": accuracy_metres, "age_ms": age_ms }, "contact_ms": 7 * MINUTE,
        });
        let view = crew.register_all(registration).await.view().await;
        assert_eq!(on_board(&view, 1)["why"].as_str().unwrap().contains("km"), is_ranked);
        let on_scene =
            view["board"]["state"]["registered_at"].as_i64().unwrap() - view["contact_at"].as_i64().unwrap();
        assert!((7 * MINUTE..8 * MINUTE).contains(&on_scene));
    }
}

#[tokio::test]
async fn a_sentence_gives_the_hospital_an_urgency_and_flags() {
    let t = TestApp::start().await;
    let form = json!({ "complaint": "79歳男性、30分前から胸痛と冷汗。イグザレルト内服中", "areas": "1" });
    let row = t.hospital(1).await.row(&t.crew().await.register(form).await).await;
    assert_eq!((&row["urgency"], &row["flags"]), (&json!("red2"), &json!(["抗凝固薬"])));
    assert_eq!((row["registered_at"].as_i64().unwrap() - row["onset_at"].as_i64().unwrap()) / MINUTE, 30);
}

#[tokio::test]
async fn a_released_phone_gets_the_protocol_in_the_format_that_it_reads() {
    let t = TestApp::start().await;
    let crew = t.crew().await;
    for (format, has_words) in [(Value::Null, false), (json!(2), true)] {
        let reply =
            crew.client.call("crew/ambulance", json!({ "token": crew.token, "format": format })).await;
        assert_eq!(reply.ok()["protocol"].to_string().contains("\"words\""), has_words);
    }
}
