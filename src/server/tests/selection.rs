//! Urgency, the standard, pauses and the widening circle, through the running server.

use super::support::*;
use crate::server::care::directory::registers::{AREAS, HOSPITALS, REGIONS};
use crate::server::care::rules::standards;
use crate::server::ops::demo;
use domain::rules::standard::Verdict;
use domain::time::{Date, HOUR, MINUTE, SECOND};

/// With the demo's standard, at 10:00 on a Monday that is no holiday.
async fn start() -> TestApp {
    let t = TestApp::start().await;
    t.advance(Date::new(2027, 1, 18).unwrap().midnight() + 10 * HOUR - t.app.now());
    demo::seed::standard(&t.app).await.unwrap();
    t
}

async fn order(case: &Registered, only_alerted: bool) -> Vec<i64> {
    let view = case.view().await;
    let chosen = view["board"]["recipients"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|to| !only_alerted || to["is_alerted"] == true);
    chosen.map(|to| to["hospital"]["id"].as_i64().unwrap()).collect()
}

async fn stroke(t: &TestApp) -> Registered {
    t.crew().await.register(patient_with("category", "脳卒中")).await
}

#[tokio::test]
async fn a_case_keeps_the_suggestion_the_crews_level_and_the_version() {
    let t = start().await;
    let form = json!({ "estimated_age": "70", "jcs": "20", "urgency": "green", "areas": "1" });
    let (case, hospital) = (t.crew().await.register(form).await, t.hospital(1).await);
    let triage = &hospital.open(&case).await.ok()["candidate"]["detail"]["triage"];
    assert_eq!((&triage["suggested"]["level"], &triage["chosen"]), (&json!("red2"), &json!("green")));
    assert!(triage["protocol"].as_str().unwrap().contains("2026.2（同梱、未承認）"));

    hospital.acknowledge(&case).await;
    for form in [json!({ "spo2": "85" }), json!({ "pulse": "80" })] {
        assert_eq!(case.step(json!({ "add_vitals": { "form": form } })).await.ok()["category"], "重篤");
        let row = hospital.row(&case).await;
        assert_eq!((&row["urgency"], &row["alert"]), (&json!("red1"), &json!("worsened")));
    }
}

#[tokio::test]
async fn the_board_follows_the_standard_through_a_shift_change_and_hides_nobody() {
    let t = start().await;
    let case = stroke(&t).await;
    assert_eq!(order(&case, false).await, [5, 1, 2, 3, 4]);
    assert!(case.view().await["board"]["recipients"][0]["why"].as_str().unwrap().contains("対応可・第1順位"));
    t.sql("UPDATE cases SET due_at = NULL").await;
    t.advance(7 * HOUR);
    assert_eq!(order(&case, false).await, [5, 1, 3, 4, 2]);
}

#[tokio::test]
async fn only_the_likeliest_are_alerted_and_texted_and_the_rest_see_it_quietly() {
    let t = start().await;
    let case = stroke(&t).await;
    assert_eq!(order(&case, true).await, [5, 1, 2]);
    assert_eq!(t.messages("request").await.len(), 3);
    let quiet = t.hospital(3).await.row(&case).await;
    assert!(quiet["number"] == 1 && quiet["alert"].is_null());
}

#[tokio::test]
async fn refusals_and_then_silence_widen_the_circle_across_a_border() {
    let t = start().await;
    let region = t.add(&REGIONS, &[("name", "となり県")]).await;
    let area = t.add(&AREAS, &[("name", "県境"), ("region_id", &region)]).await;
    t.add(&HOSPITALS, &[("name", "県境病院"), ("area_id", &area)]).await;
    let link = [("area_id", "1"), ("neighbour_id", area.as_str())];
    t.admin().await.submit("/admin/neighbours/new", &link).await.refused(422, "選択肢");
    assert_eq!(t.system_admin().await.submit("/admin/neighbours/new", &link).await.status, 303);

    let case = stroke(&t).await;
    for number in [5, 1, 2] {
        t.hospital(number).await.step(&case, unable(None)).await.ok();
    }
    t.wait(SECOND).await;
    assert_eq!(order(&case, true).await, [3, 4, 5, 1, 2]);
    t.wait(170 * SECOND).await;
    assert_eq!(order(&case, false).await.len(), 5);
    t.wait(10 * SECOND).await;
    assert_eq!(order(&case, true).await, [3, 4, 9, 5, 1, 2]);
}

#[tokio::test]
async fn a_yes_stops_the_circle_until_it_is_taken_back_on_the_telephone() {
    let t = start().await;
    let case = stroke(&t).await;
    t.hospital(5).await.step(&case, able()).await.ok();
    t.wait(10 * MINUTE).await;
    assert_eq!(order(&case, true).await.len(), 3);
    case.step(json!({ "call": { "hospital": 5 } })).await.ok();
    case.step(json!({ "call_result": { "hospital": 5, "result": "refused" } })).await.ok();
    t.wait(3 * MINUTE).await;
    assert_eq!(order(&case, true).await, [1, 2, 3, 4, 5]);
}

#[tokio::test]
async fn a_pause_moves_a_hospital_down_and_always_expires() {
    let t = start().await;
    let hospital = t.hospital(5).await;
    let pause = async |category, minutes| {
        hospital
            .call("hospital/pause", json!({ "category": category, "reason": "busy", "minutes": minutes }))
            .await
    };
    pause("", 25 * 60).await.refused(422, "24時間");
    pause("小児", 60).await.ok();
    assert_eq!(order(&stroke(&t).await, true).await, [5, 1, 2]);
    pause("脳卒中", 60).await.ok();
    assert_eq!(order(&stroke(&t).await, false).await, [1, 2, 3, 4, 5]);
    t.advance(HOUR);
    assert_eq!(order(&stroke(&t).await, true).await, [5, 1, 2]);
}

#[tokio::test]
async fn the_availability_board_comes_from_ordinary_use() {
    let t = start().await;
    let (crew, hospital) = (t.crew().await, t.hospital(1).await);
    let cases = [crew.register(patient_with("declared", "cpa")).await, t.case().await, t.case().await];
    for (case, step) in cases.iter().zip([json!("confirm"), json!("confirm"), unable(Some("no_bed"))]) {
        hospital.step(case, step).await.ok();
    }
    cases[0].step("arrive").await.ok();
    let load =
        &crew.client.call("crew/availability", json!({ "token": crew.token })).await.ok()["hospitals"][0];
    assert_eq!(
        (&load["on_the_way"], &load["arrivals"], &load["refusals"][0][1]),
        (&json!(1), &json!(["red"]), &json!("no_bed"))
    );
}

#[tokio::test]
async fn a_standard_is_edited_compared_applied_and_survives_a_round_trip_through_excel() {
    let t = start().await;
    let admin = t.admin().await;
    let grid = "/admin/rules/1/grid?area=みどり中央";
    admin.submit(grid, &[("1:ひだまり総合病院", "いつでも")]).await.refused(422, "value=\"いつでも\"");
    let draft = admin.submit(grid, &[("1:せせらぎ脳神経外科病院", "×")]).await.header("location").to_owned();
    assert!(admin.get(&draft).await.text().contains("<td>順位:1 / ○</td><td>順位:1 / ×</td>"));
    assert_eq!(order(&stroke(&t).await, false).await[0], 5);
    admin.submit(&format!("{draft}/apply"), &[]).await;
    assert_eq!(order(&stroke(&t).await, false).await[4], 5);

    let exported = admin.get(&format!("{draft}/download")).await.text();
    let as_saved = encoding_rs::SHIFT_JIS.encode(exported.trim_start_matches('\u{FEFF}')).0;
    let again = admin.submit_file("/admin/rules", &[("region", "1")], &as_saved).await;
    assert!(admin.get(again.header("location")).await.text().contains("該当する違いはありません"));
    let broken = exported.replace("平日 日勤 ○；△", "平日 昼 ○");
    admin
        .submit_file("/admin/rules", &[("region", "1")], broken.as_bytes())
        .await
        .refused(422, "17行目：条件の「昼」");
}

#[tokio::test]
async fn a_regions_own_protocol_is_reviewed_approved_and_named_by_its_cases() {
    let t = start().await;
    let admin = t.admin().await;
    let rule = json!({ "id": "fast", "label": "頻脈", "when": { "at_least": ["pulse", 80] }, "level": "red2", "origin": "試験" });
    let group =
        json!({ "id": "g", "title": "所見", "origin": "試験", "findings": [{ "id": "f", "label": "あり" }] });
    let file =
        json!({ "stage": "field", "version": "7", "title": "県版", "groups": [group], "rules": [rule] })
            .to_string();
    admin
        .submit_file("/admin/rules", &[("region", "1")], file.replace("red2", "R1").as_bytes())
        .await
        .refused(422, "「fast」の level");

    let draft = admin
        .submit_file("/admin/rules", &[("region", "1")], format!("\u{FEFF}{file}").as_bytes())
        .await
        .header("location")
        .to_owned();
    assert!(admin.get(&draft).await.text().contains("脈拍 80以上"));
    admin.submit(&format!("{draft}/apply"), &[]).await;
    admin.submit(&format!("{draft}/approve"), &[("by", "県MC協議会")]).await;
    let triage = &t.case().await.view().await["patient"]["triage"];
    assert_eq!(
        (&triage["suggested"]["level"], &triage["protocol"]),
        (&json!("red2"), &json!("県版 7（#2、承認済み）"))
    );
    let offline = t.crew().await.register(patient_with("protocol", "0")).await;
    let judged =
        &offline.step(json!({ "add_vitals": { "form": { "pulse": "90" } } })).await.ok()["patient"]["triage"];
    assert!(judged["protocol"].as_str().unwrap().contains("同梱") && !judged.to_string().contains("頻脈"));
}

#[test]
fn yamagata_ships_whole_and_knows_national_holidays() {
    let (_, yamagata) = standards::read(standards::shipped("yamagata").unwrap()).unwrap();
    assert_eq!(yamagata.areas(), ["村山", "最上", "置賜", "庄内"]);
    for category in &yamagata.categories {
        assert!(
            yamagata.areas().iter().all(|area| !yamagata.listed(area, &category.name).is_empty()),
            "{}",
            category.name
        );
    }
    assert_eq!(yamagata.find_category("精神疾患"), Ok("精神疾患"));
    assert_eq!(yamagata.find_category("脳卒中").unwrap_err().len(), 3);

    // 町立真室川病院 gives t-PA on weekdays only. 11 January 2027 is Coming of Age Day.
    for (day, expected) in [(11, Verdict::Unavailable), (12, Verdict::Available)] {
        let moment = standards::moment(Date::new(2027, 1, day).unwrap().midnight() + 10 * HOUR);
        let found = yamagata.query("最上", yamagata.find_category("ｔ－ｐａ").unwrap(), moment);
        assert_eq!((found[1].0, found[1].1.verdict), ("町立真室川病院", expected));
    }
}
